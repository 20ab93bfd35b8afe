/*
 * The Icarus side of the bridge. It starts a JVM inside vvp, tells each netlist there of its inputs,
 * and applies the outputs that it answers with at their times. Guest.java describes the requests and
 * the answers, and Launch.java the file that says how to start.
 *
 * A netlist in which some changes take no time is in step: it hears of an input among the active
 * events. Any other hears of all the inputs of a moment once that is over, and runs ahead.
 */
#include <dlfcn.h>
#include <locale.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vpi_user.h>

#include "jni.h"

enum { TIME, RELEASE, COUNT, REQUEST_HEADER };
enum { FLAGS, RESUME, VOID_FROM, CHANGES, ANSWER_HEADER };
enum { BLOCKING = 1, NONBLOCKING = 2, IN_STEP = 4, LATER = 1 << 30 };
enum { RUN_FAILED = 3, LONGEST_PATH = 4096 };

static const jlong NEVER = INT64_MAX;

typedef struct guest guest;

typedef struct {
  guest *owner;
  vpiHandle handle;
  int width;
  int first_slot;
  int changed;
  s_vpi_vecval *bits;
} port;

typedef struct {
  int count;
  port *ports;
} side;

/* A list of words, of which those before `first` are done with. */
typedef struct {
  jlong *words;
  size_t first, size, room;
} list;

/* Two variables of the module: it copies `ask` to `done` in one of Verilog's later regions. */
typedef struct {
  guest *owner;
  int sort, asked, level;
  vpiHandle ask, done;
} region;

struct guest {
  guest *next;
  int number, digest, in_step, call_pending;
  vpiHandle scope;
  char *launch;
  region regions[2];
  side inputs, outputs;
  port **port_of_slot, **changed;
  list request;
  /* Pairs of a time and a change of an output slot. */
  list coming;
  jlong resume;
  /* The earliest wake-up that is scheduled. Any later ones do no harm. */
  jlong wake_time;
};

static guest *guests, **last_guest = &guests;
static int failed;
static char *dump_file;
static JavaVM *vm;
static JNIEnv *java;
static jclass hosting;
static jmethodID step_method;
static jlongArray request_array;
static size_t request_room;

static void fail(const char *cause, const char *detail) {
  if (cause != NULL) {
    fprintf(stderr, "gatewarp: %s%s\n", cause, detail);
  }
  failed = 1;
  vpip_set_return_value(RUN_FAILED);
  vpi_control(vpiFinish, 0);
}

static void *checked(void *memory) {
  if (memory == NULL) {
    fputs("gatewarp: the bridge is out of memory\n", stderr);
    exit(RUN_FAILED);
  }
  return memory;
}

static void *allocate(size_t count, size_t size) { return checked(calloc(count + 1, size)); }

/* Returns the place of so many more words. */
static jlong *extend(list *self, size_t count) {
  if (self->size + count > self->room) {
    self->room = 2 * (self->size + count);
    self->words = checked(realloc(self->words, self->room * sizeof(jlong)));
  }
  self->size += count;
  return self->words + self->size - count;
}

static jlong now(void) {
  s_vpi_time time = {.type = vpiSimTime};
  vpi_get_time(NULL, &time);
  return (jlong)((uint64_t)time.high << 32 | time.low);
}

static void call_after(int reason, uint64_t delay, PLI_INT32 (*routine)(p_cb_data), guest *self) {
  s_vpi_time when = {.type = vpiSimTime, .high = delay >> 32, .low = (uint32_t)delay};
  s_cb_data call = {.reason = reason, .cb_rtn = routine, .time = &when, .user_data = (char *)self};
  vpi_free_object(vpi_register_cb(&call));
}

static void call_on_change(vpiHandle signal, PLI_INT32 (*routine)(p_cb_data), void *argument) {
  s_vpi_time time = {.type = vpiSuppressTime};
  s_vpi_value value = {.format = vpiSuppressVal};
  s_cb_data call = {cbValueChange, routine, signal, &time, &value, 0, argument};
  vpi_free_object(vpi_register_cb(&call));
}

/* Says whether a call into Java has gone well. Java says why if it knows. */
static int succeeded(int answered) {
  if ((*java)->ExceptionCheck(java)) {
    (*java)->ExceptionDescribe(java);
  }
  if (!answered) {
    fail(NULL, "");
  }
  return answered;
}

static void write_place(FILE *out, vpiHandle scope) {
  if (scope != NULL) {
    write_place(out, vpi_handle(vpiScope, scope));
    fprintf(out, "%s%c", vpi_get_str(vpiName, scope), 0);
    fprintf(out, "%s%c", vpi_get(vpiType, scope) == vpiModule ? vpi_get_str(vpiDefName, scope) : "", 0);
  }
}

/* Calls a method with a file, two numbers, a detail and a place, each word ended by a zero. */
static jbyteArray call_with_words(const char *method, const char *file, int number, const char *detail, vpiHandle scope) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = checked(open_memstream(&text, &size));
  fprintf(out, "%s%c%d%c%d%c%s%c", file, 0, number, 0, vpi_get(vpiTimePrecision, NULL), 0, detail, 0);
  write_place(out, scope);
  fclose(out);
  jbyteArray words = checked((*java)->NewByteArray(java, (jsize)size));
  (*java)->SetByteArrayRegion(java, words, 0, (jsize)size, (jbyte *)text);
  free(text);
  jmethodID id = (*java)->GetStaticMethodID(java, hosting, method, "([B)[B");
  jbyteArray answer = (*java)->CallStaticObjectMethod(java, hosting, id, words);
  (*java)->DeleteLocalRef(java, words);
  return succeeded(answer != NULL) ? answer : NULL;
}

/* The JVM changes the locale and SIGPIPE, which are Icarus's. In the C locale it cannot open every file. */
static jint create_java(jint (*create)(JavaVM **, void **, void *), JavaVMInitArgs *arguments) {
  char *locale = checked(strdup(setlocale(LC_ALL, NULL)));
  struct sigaction on_pipe;
  sigaction(SIGPIPE, NULL, &on_pipe);
  const char *wanted = setlocale(LC_CTYPE, "");
  char *given = getenv("LC_ALL") == NULL ? NULL : checked(strdup(getenv("LC_ALL")));
  if (wanted == NULL || strcmp(wanted, "C") == 0 || strcmp(wanted, "POSIX") == 0) {
    setenv("LC_ALL", "C.UTF-8", 1);
  }
  jint status = create(&vm, (void **)&java, arguments);
  if (given == NULL) {
    unsetenv("LC_ALL");
  } else {
    setenv("LC_ALL", given, 1);
  }
  free(given);
  sigaction(SIGPIPE, &on_pipe, NULL);
  setlocale(LC_ALL, locale);
  free(locale);
  return status;
}

/* Tells gatewarp with, which may never see vvp's own status. Invocation.java describes its folder. */
static void note_failure(void) {
  char path[LONGEST_PATH];
  const char *folder = getenv("GATEWARP_WITH");
  if (folder != NULL) {
    snprintf(path, sizeof path, "%s/%ld.run", folder, (long)getpid());
    FILE *out = fopen(path, "w");
    if (out != NULL) {
      fclose(out);
    }
  }
}

static void load_java(const char *launch) {
  FILE *in = fopen(launch, "rb");
  JavaVMOption *words = NULL;
  int count = 0;
  char *word = NULL;
  for (size_t room = 0; in != NULL && getdelim(&word, &room, '\0', in) > 1; word = NULL, room = 0) {
    words = checked(realloc(words, (count + 1) * sizeof(JavaVMOption)));
    words[count++] = (JavaVMOption){.optionString = word + 1};
  }
  if (in != NULL) {
    fclose(in);
  }
  void *library = count == 0 ? NULL : dlopen(words[0].optionString, RTLD_NOW);
  void *create = library == NULL ? NULL : dlsym(library, "JNI_CreateJavaVM");
  JavaVMInitArgs arguments = {JNI_VERSION_10, count - 1, words + 1, JNI_TRUE};
  if (create != NULL && create_java((jint(*)(JavaVM **, void **, void *))create, &arguments) == JNI_OK) {
    hosting = (*java)->FindClass(java, "org/gatewarp/bridge/host/internal/Hosting");
  }
  if (hosting == NULL) {
    note_failure();
    fail("the testbench must be compiled again, as Java cannot be started from ", launch);
  }
}

static PLI_INT32 finish(p_cb_data data) {
  (void)data;
  if (step_method == NULL) {
    return 0;
  }
  /* By now vvp has given up its own handlers, and one more signal would lose the results. */
  signal(SIGTERM, SIG_IGN);
  signal(SIGHUP, SIG_IGN);
  if (dump_file != NULL) {
    call_with_words("dumpedTo", dump_file, 0, "", NULL);
  }
  jint status = (*java)->CallStaticIntMethod(java, hosting, (*java)->GetStaticMethodID(java, hosting, "finish", "(J)I"), now());
  if (status != 0) {
    vpip_set_return_value(status);
  }
  failed = 1;
  (*vm)->DestroyJavaVM(vm);
  return 0;
}

/* Says whether Java is there, and knows of all the netlists. */
static int has_java(void) {
  if (hosting == NULL && !failed) {
    load_java(guests->launch);
    if (!failed) {
      step_method = (*java)->GetStaticMethodID(java, hosting, "step", "(I[J)[J");
    }
    s_vpi_vlog_info command;
    vpi_get_vlog_info(&command);
    for (guest *each = guests; each != NULL && !failed; each = each->next) {
      (*java)->DeleteLocalRef(java, call_with_words("add", each->launch, each->digest, command.argv[0], each->scope));
    }
  }
  return !failed;
}

/* The simulator's values are 0, 1, x and z in that order; VPI's two bits give 0, 1, z and x. */
static int swap_x_and_z(int value) { return value ^ value >> 1; }

/* Adds the bits of an input that have changed to the next request. */
static void read_input(port *input, jlong later) {
  s_vpi_value value = {.format = vpiVectorVal};
  vpi_get_value(input->handle, &value);
  for (int word = 0; 32 * word < input->width; word++) {
    s_vpi_vecval latest = value.value.vector[word];
    uint32_t differing = (latest.aval ^ input->bits[word].aval) | (latest.bval ^ input->bits[word].bval);
    for (int bit; differing != 0 && 32 * word + (bit = __builtin_ctz(differing)) < input->width; differing &= differing - 1) {
      int code = ((uint32_t)latest.aval >> bit & 1) | ((uint32_t)latest.bval >> bit & 1) << 1;
      *extend(&input->owner->request, 1) = later | (input->first_slot + 32 * word + bit) << 2 | swap_x_and_z(code);
      later = 0;
    }
    input->bits[word] = latest;
  }
}

static jlong next_output(const guest *self) {
  return self->coming.first < self->coming.size ? self->coming.words[self->coming.first] : NEVER;
}

static int by_slot(const void *one, const void *other) {
  return (*(port *const *)one)->first_slot - (*(port *const *)other)->first_slot;
}

static void apply_outputs(guest *self, jlong time) {
  int count = 0;
  for (; next_output(self) <= time; self->coming.first += 2) {
    jlong change = self->coming.words[self->coming.first + 1];
    port *output = self->port_of_slot[change >> 2];
    int bit = (int)(change >> 2) - output->first_slot;
    uint32_t code = swap_x_and_z(change & 3);
    uint32_t mask = UINT32_C(1) << bit % 32;
    s_vpi_vecval *word = &output->bits[bit / 32];
    word->aval = (word->aval & ~mask) | (code & 1 ? mask : 0);
    word->bval = (word->bval & ~mask) | (code & 2 ? mask : 0);
    self->changed[count] = output;
    count += !output->changed;
    output->changed = 1;
  }
  /* Each loop of the kernel has its own order within a tick, which a testbench must not see. */
  if (!self->in_step && count > 1) {
    qsort(self->changed, count, sizeof(port *), by_slot);
  }
  for (int i = 0; i < count; i++) {
    s_vpi_value value = {.format = vpiVectorVal, .value.vector = self->changed[i]->bits};
    self->changed[i]->changed = 0;
    vpi_put_value(self->changed[i]->handle, &value, NULL, vpiNoDelay);
  }
}

static void keep_outputs(list *coming, jlongArray answer, const jlong *header) {
  while (coming->size > coming->first && coming->words[coming->size - 2] >= header[VOID_FROM]) {
    coming->size -= 2;
  }
  if (2 * coming->first >= coming->size && coming->first > 0) {
    coming->size -= coming->first;
    memmove(coming->words, coming->words + coming->first, coming->size * sizeof(jlong));
    coming->first = 0;
  }
  if (header[CHANGES] > 0) {
    (*java)->GetLongArrayRegion(java, answer, ANSWER_HEADER, (jsize)(2 * header[CHANGES]), extend(coming, 2 * header[CHANGES]));
  }
}

/* Sends the inputs so far, and returns the answer's flags. */
static int exchange(guest *self, jlong time, int release) {
  list *request = &self->request;
  jlong header[ANSWER_HEADER];
  if (request->size > request_room) {
    (*java)->DeleteLocalRef(java, request_array);
    request_room = request->room;
    request_array = checked((*java)->NewLongArray(java, (jsize)request_room));
  }
  request->words[TIME] = time;
  request->words[RELEASE] = release;
  request->words[COUNT] = (jlong)request->size - REQUEST_HEADER;
  (*java)->SetLongArrayRegion(java, request_array, 0, (jsize)request->size, request->words);
  request->size = REQUEST_HEADER;
  jlongArray answer = (*java)->CallStaticObjectMethod(java, hosting, step_method, self->number, request_array);
  if (answer == NULL) {
    return succeeded(0);
  }
  (*java)->GetLongArrayRegion(java, answer, 0, ANSWER_HEADER, header);
  keep_outputs(&self->coming, answer, header);
  (*java)->DeleteLocalRef(java, answer);
  self->resume = header[RESUME];
  self->in_step = (header[FLAGS] & IN_STEP) != 0;
  return (int)header[FLAGS];
}

static PLI_INT32 wake(p_cb_data data);

static void wake_when_due(guest *self, jlong time, jlong earliest) {
  jlong due = next_output(self) < self->resume ? next_output(self) : self->resume;
  due = due < earliest ? earliest : due;
  if (due < self->wake_time) {
    self->wake_time = due;
    call_after(cbAfterDelay, due - time, wake, self);
  }
}

/* Has the netlist act, at a point where Icarus still can. */
static void step(guest *self, int release) {
  jlong time = now();
  int flags = failed ? 0 : exchange(self, time, release);
  apply_outputs(self, time);
  for (region *each = self->regions; each < self->regions + 2; each++) {
    if ((flags & each->sort) != 0 && !each->asked) {
      s_vpi_value value = {.format = vpiIntVal, .value.integer = each->level ^= 1};
      each->asked = 1;
      vpi_put_value(each->ask, &value, NULL, vpiNoDelay);
    }
  }
  wake_when_due(self, time, failed ? NEVER : time);
}

static PLI_INT32 step_if_due(p_cb_data data) {
  guest *self = (guest *)data->user_data;
  if (self->resume <= now()) {
    step(self, 0);
  }
  return 0;
}

static PLI_INT32 wake(p_cb_data data) {
  guest *self = (guest *)data->user_data;
  jlong time = now();
  if (time >= self->wake_time) {
    self->wake_time = NEVER;
    apply_outputs(self, time);
    if (self->resume > time) {
      wake_when_due(self, time, time);
    } else if (self->in_step) {
      step(self, 0);
    } else {
      /* By then, the inputs of this moment have most likely come. */
      call_after(cbReadWriteSynch, 0, step_if_due, self);
    }
  }
  return 0;
}

static PLI_INT32 send_inputs(p_cb_data data) {
  guest *self = (guest *)data->user_data;
  self->call_pending = 0;
  if (self->request.size > REQUEST_HEADER && self->in_step) {
    step(self, 0);
  } else if (self->request.size > REQUEST_HEADER && !failed) {
    jlong time = now();
    exchange(self, time, 0);
    wake_when_due(self, time, time + 1);
  }
  return 0;
}

static PLI_INT32 note_input(p_cb_data data) {
  port *input = (port *)data->user_data;
  guest *self = input->owner;
  read_input(input, LATER);
  if (!self->call_pending) {
    self->call_pending = 1;
    call_after(self->in_step ? cbAfterDelay : cbReadOnlySynch, 0, send_inputs, self);
  }
  return 0;
}

static PLI_INT32 note_region(p_cb_data data) {
  region *reached = (region *)data->user_data;
  reached->asked = 0;
  step(reached->owner, reached->sort);
  return 0;
}

static int next_integer(vpiHandle arguments) {
  s_vpi_value value = {.format = vpiIntVal};
  vpi_get_value(vpi_scan(arguments), &value);
  return value.value.integer;
}

static char *next_string(vpiHandle arguments) {
  s_vpi_value value = {.format = vpiStringVal};
  vpi_get_value(vpi_scan(arguments), &value);
  return checked(strdup(value.value.str));
}

/* Takes a count and that many signals, and returns their slots. All their bits start as x. */
static int read_side(guest *self, side *ports, vpiHandle arguments) {
  int slots = 0;
  ports->count = next_integer(arguments);
  ports->ports = allocate(ports->count, sizeof(port));
  for (int index = 0; index < ports->count; index++) {
    vpiHandle handle = vpi_scan(arguments);
    int width = vpi_get(vpiSize, handle);
    s_vpi_vecval *bits = allocate(width / 32, sizeof(s_vpi_vecval));
    memset(bits, 0xff, (width / 32 + 1) * sizeof(s_vpi_vecval));
    ports->ports[index] = (port){self, handle, width, slots, 0, bits};
    slots += width;
  }
  return slots;
}

/*
 * $gatewarp(launch file, digest of the slots, two regions, count, inputs..., count, outputs...)
 * This runs as vvp loads, so that every netlist is known before any $sdf_annotate.
 */
static PLI_INT32 declare(PLI_BYTE8 *unused) {
  static int count;
  vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
  vpiHandle arguments = vpi_iterate(vpiArgument, call);
  guest *self = allocate(0, sizeof(guest));
  (void)unused;
  if (count == 0) {
    /* The last such call to be registered is made first, so this one comes once any dump is closed. */
    s_cb_data end = {.reason = cbEndOfSimulation, .cb_rtn = finish};
    vpi_register_cb(&end);
  }
  *self = (guest){.number = count++, .scope = vpi_handle(vpiScope, call), .wake_time = NEVER};
  self->launch = next_string(arguments);
  self->digest = next_integer(arguments);
  for (int i = 0; i < 2; i++) {
    self->regions[i] = (region){.owner = self, .sort = i == 0 ? BLOCKING : NONBLOCKING, .ask = vpi_scan(arguments)};
    self->regions[i].done = vpi_scan(arguments);
  }
  read_side(self, &self->inputs, arguments);
  self->port_of_slot = allocate(read_side(self, &self->outputs, arguments), sizeof(port *));
  self->changed = allocate(self->outputs.count, sizeof(port *));
  vpi_free_object(arguments);
  extend(&self->request, REQUEST_HEADER);
  vpi_put_userdata(call, self);
  *last_guest = self;
  last_guest = &self->next;
  return 0;
}

static PLI_INT32 start(PLI_BYTE8 *unused) {
  guest *self = vpi_get_userdata(vpi_handle(vpiSysTfCall, NULL));
  (void)unused;
  if (!has_java()) {
    return 0;
  }
  for (port *output = self->outputs.ports; output < self->outputs.ports + self->outputs.count; output++) {
    s_vpi_value value = {.format = vpiVectorVal};
    vpi_get_value(output->handle, &value);
    memcpy(output->bits, value.value.vector, (output->width + 31) / 32 * sizeof(s_vpi_vecval));
    for (int bit = 0; bit < output->width; bit++) {
      self->port_of_slot[output->first_slot + bit] = output;
    }
  }
  for (port *input = self->inputs.ports; input < self->inputs.ports + self->inputs.count; input++) {
    read_input(input, 0);
    call_on_change(input->handle, note_input, input);
  }
  call_on_change(self->regions[0].done, note_region, &self->regions[0]);
  call_on_change(self->regions[1].done, note_region, &self->regions[1]);
  step(self, 0);
  return 0;
}

/* $gatewarp_sdf(file, corner, scope) gives the netlists an SDF file, and returns one with the rest for Icarus. */
static PLI_INT32 annotate(PLI_BYTE8 *unused) {
  static char rest[LONGEST_PATH + 1];
  vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
  vpiHandle arguments = vpi_iterate(vpiArgument, call);
  char *file = next_string(arguments);
  char *corner = next_string(arguments);
  vpiHandle scope = vpi_scan(arguments);
  (void)unused;
  if (scope != NULL) {
    vpi_free_object(arguments);
  } else {
    for (scope = vpi_handle(vpiScope, call); vpi_get(vpiType, scope) != vpiModule;) {
      scope = vpi_handle(vpiScope, scope);
    }
  }
  jbyteArray answer = guests != NULL && has_java() ? call_with_words("annotate", file, 0, corner, scope) : NULL;
  s_vpi_value value = {.format = vpiStringVal, .value.str = answer == NULL ? file : rest};
  if (answer != NULL) {
    jsize length = (*java)->GetArrayLength(java, answer);
    length = length > LONGEST_PATH ? LONGEST_PATH : length;
    (*java)->GetByteArrayRegion(java, answer, 0, length, (jbyte *)rest);
    rest[length] = '\0';
    (*java)->DeleteLocalRef(java, answer);
  }
  vpi_put_value(call, &value, NULL, vpiNoDelay);
  free(file);
  free(corner);
  return 0;
}

/* $gatewarp_dump(file) comes before each $dumpfile. */
static PLI_INT32 note_dump(PLI_BYTE8 *unused) {
  vpiHandle arguments = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, NULL));
  (void)unused;
  free(dump_file);
  dump_file = next_string(arguments);
  vpi_free_object(arguments);
  return 0;
}

static PLI_INT32 path_bits(PLI_BYTE8 *unused) {
  (void)unused;
  return 8 * LONGEST_PATH;
}

static void register_tasks(void) {
  s_vpi_systf_data task = {.type = vpiSysTask, .tfname = "$gatewarp", .calltf = start, .compiletf = declare};
  s_vpi_systf_data function = {vpiSysFunc, vpiSizedFunc, "$gatewarp_sdf", annotate, NULL, path_bits, NULL};
  s_vpi_systf_data dump = {.type = vpiSysTask, .tfname = "$gatewarp_dump", .calltf = note_dump};
  vpi_register_systf(&task);
  vpi_register_systf(&dump);
  vpi_register_systf(&function);
}

void (*vlog_startup_routines[])(void) = {register_tasks, NULL};
