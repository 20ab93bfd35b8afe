/*
 * The Icarus side of `gatewarp bridge`. It starts the simulator as a child process, tells it of
 * the inputs at the end of each moment, and applies the outputs that it answers with at their times.
 *
 * Messages are arrays of 64-bit words on a socket pair; BridgeServer describes them. A slot is one
 * bit of the inputs or of the outputs, counted through all the signals from the right of the first.
 */
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vpi_user.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

enum { HELLO, STEP, FINISH };
enum { KIND, TIME, APPLIED, COUNT, HEADER_WORDS };
enum { RUN_FAILED = 3, INTERRUPTED = 130 };

/* An answer usually comes sooner than a sleeping process could be woken. */
enum { POLLS_BEFORE_SLEEP = 4000 };

static const int64_t NEVER = INT64_MAX;
static const int64_t STARTS_GROUP = INT64_C(1) << 62;

typedef struct bridge bridge;

typedef struct {
  bridge *owner;
  vpiHandle handle;
  int width;
  int first_slot;
  int changed;
  s_vpi_vecval *bits;
} port;

typedef struct {
  int count;
  int slots;
  port *ports;
  int *port_of_slot;
  /* The ports that have changed since the other side last heard. */
  port **changed;
  int changed_count;
} side;

struct bridge {
  bridge *next;
  pid_t child;
  int socket;
  int digest;
  int started;
  side inputs;
  side outputs;
  int64_t *request;
  /* The last answer: when to ask again, a count, and that many pairs of a time and a change. */
  int64_t *answer;
  size_t answer_capacity;
  int64_t applied;
  /* The earliest wake-up that is scheduled. Any later ones do no harm. */
  int64_t wake_time;
};

static bridge *bridges;
static volatile sig_atomic_t interrupted;
static struct sigaction earlier_handler;

static void fail(const char *cause) {
  fprintf(stderr, "gatewarp: %s\n", cause);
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

static int64_t now(void) {
  s_vpi_time time = {.type = vpiSimTime};
  vpi_get_time(NULL, &time);
  return (int64_t)((uint64_t)time.high << 32 | time.low);
}

/* Waits for the simulator to end, and makes any failure of it that of Icarus too. */
static void reap(bridge *self, int expected) {
  int status = 0;
  close(self->socket);
  self->socket = -1;
  while (waitpid(self->child, &status, 0) < 0 && errno == EINTR) {
  }
  if (!expected) {
    fail("the simulator has ended before the testbench");
  }
  if (!WIFEXITED(status) || WEXITSTATUS(status) != 0) {
    vpip_set_return_value(WIFEXITED(status) && WEXITSTATUS(status) < RUN_FAILED ? WEXITSTATUS(status) : RUN_FAILED);
  }
}

static int send_request(bridge *self, int kind, int64_t time, int64_t count) {
  const char *rest = (const char *)self->request;
  size_t size = (HEADER_WORDS + count) * sizeof(int64_t);
  self->request[KIND] = kind;
  self->request[TIME] = time;
  self->request[APPLIED] = self->applied;
  self->request[COUNT] = count;
  while (size > 0) {
    ssize_t sent = send(self->socket, rest, size, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) {
      return 0;
    }
    rest += sent < 0 ? 0 : sent;
    size -= sent < 0 ? 0 : (size_t)sent;
  }
  return 1;
}

static int receive_answer(bridge *self) {
  size_t wanted = 2 * sizeof(int64_t);
  for (size_t size = 0, polls = 0; size < wanted; polls++) {
    ssize_t got = recv(self->socket, (char *)self->answer + size, self->answer_capacity - size,
                       polls < POLLS_BEFORE_SLEEP ? MSG_DONTWAIT : 0);
    if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR)) {
      return 0;
    }
    if (got < 0) {
      sched_yield();
    } else if ((size += got) >= 2 * sizeof(int64_t)) {
      wanted = 2 * (1 + self->answer[1]) * sizeof(int64_t);
    }
    if (wanted > self->answer_capacity) {
      self->answer_capacity = 2 * wanted;
      self->answer = checked(realloc(self->answer, self->answer_capacity));
    }
  }
  self->applied = 0;
  return 1;
}

/* The simulator's values are 0, 1, x and z in that order; VPI's two bits give 0, 1, z and x. */
static int swap_x_and_z(int value) { return value ^ value >> 1; }

static int64_t list_changed_inputs(bridge *self) {
  int64_t count = 0;
  while (self->inputs.changed_count > 0) {
    port *input = self->inputs.changed[--self->inputs.changed_count];
    s_vpi_value value = {.format = vpiVectorVal};
    vpi_get_value(input->handle, &value);
    input->changed = 0;
    for (int word = 0; 32 * word < input->width; word++) {
      s_vpi_vecval latest = value.value.vector[word];
      uint32_t differing = (latest.aval ^ input->bits[word].aval) | (latest.bval ^ input->bits[word].bval);
      for (int bit = 0; differing != 0 && 32 * word + bit < input->width; bit++, differing >>= 1) {
        int code = ((uint32_t)latest.aval >> bit & 1) | ((uint32_t)latest.bval >> bit & 1) << 1;
        self->request[HEADER_WORDS + count] = (int64_t)(input->first_slot + 32 * word + bit) << 2 | swap_x_and_z(code);
        count += differing & 1;
      }
      input->bits[word] = latest;
    }
  }
  return count;
}

static void mark(side *ports, port *one) {
  if (!one->changed) {
    one->changed = 1;
    ports->changed[ports->changed_count++] = one;
  }
}

/* Applies the changes that happen together. Icarus reacts to them before the next group. */
static void apply_group(bridge *self) {
  side *outputs = &self->outputs;
  do {
    int64_t change = self->answer[3 + 2 * self->applied++] & ~STARTS_GROUP;
    port *output = &outputs->ports[outputs->port_of_slot[change >> 2]];
    int bit = (int)(change >> 2) - output->first_slot;
    uint32_t code = swap_x_and_z(change & 3);
    uint32_t mask = UINT32_C(1) << bit % 32;
    s_vpi_vecval *word = &output->bits[bit / 32];
    word->aval = (word->aval & ~mask) | (code & 1 ? mask : 0);
    word->bval = (word->bval & ~mask) | (code & 2 ? mask : 0);
    mark(outputs, output);
  } while (self->applied < self->answer[1] && !(self->answer[3 + 2 * self->applied] & STARTS_GROUP));
  while (outputs->changed_count > 0) {
    port *output = outputs->changed[--outputs->changed_count];
    s_vpi_value value = {.format = vpiVectorVal, .value.vector = output->bits};
    output->changed = 0;
    vpi_put_value(output->handle, &value, NULL, vpiNoDelay);
  }
}

static PLI_INT32 serve(p_cb_data data);

/* Has `serve` called once the testbench has done all that it does at a time. */
static void wake_at(bridge *self, int64_t time, int64_t current) {
  time = time < current ? current : time;
  if (time < self->wake_time) {
    uint64_t delay = time - current;
    s_vpi_time when = {.type = vpiSimTime, .high = delay >> 32, .low = (uint32_t)delay};
    s_cb_data call = {.reason = cbReadWriteSynch, .cb_rtn = serve, .time = &when, .user_data = (char *)self};
    self->wake_time = time;
    vpi_free_object(vpi_register_cb(&call));
  }
}

/* The module gives the outputs their first values. */
static void read_first_outputs(bridge *self) {
  for (port *output = self->outputs.ports; output < self->outputs.ports + self->outputs.count; output++) {
    s_vpi_value value = {.format = vpiVectorVal};
    vpi_get_value(output->handle, &value);
    memcpy(output->bits, value.value.vector, (output->width + 31) / 32 * sizeof(s_vpi_vecval));
  }
}

static int64_t next_group_time(const bridge *self) {
  return self->applied < self->answer[1] ? self->answer[2 + 2 * self->applied] : NEVER;
}

static PLI_INT32 serve(p_cb_data data) {
  bridge *self = (bridge *)data->user_data;
  int64_t time = now();
  if (interrupted) {
    vpi_control(vpiFinish, 0);
  }
  if (self->socket < 0 || time < self->wake_time) {
    return 0;
  }
  self->wake_time = NEVER;
  if (!self->started) {
    self->started = 1;
    read_first_outputs(self);
  }
  int64_t count = list_changed_inputs(self);
  if (count == 0 && next_group_time(self) <= time) {
    apply_group(self);
  } else if ((count > 0 || self->answer[0] <= time) &&
             !(send_request(self, STEP, time, count) && receive_answer(self))) {
    reap(self, 0);
    return 0;
  }
  wake_at(self, next_group_time(self) < self->answer[0] ? next_group_time(self) : self->answer[0], time);
  return 0;
}

static PLI_INT32 note_change(p_cb_data data) {
  port *input = (port *)data->user_data;
  if (!input->changed) {
    int64_t time = now();
    mark(&input->owner->inputs, input);
    wake_at(input->owner, time, time);
  }
  return 0;
}

static PLI_INT32 finish(p_cb_data data) {
  (void)data;
  for (bridge *each = bridges; each != NULL; each = each->next) {
    if (each->socket >= 0) {
      reap(each, send_request(each, FINISH, now(), 0));
    }
  }
  if (interrupted) {
    vpip_set_return_value(INTERRUPTED);
  }
  return 0;
}

/* The first Ctrl-C ends the run with whole results. A second goes to Icarus. */
static void note_interrupt(int number) {
  interrupted = 1;
  sigaction(number, &earlier_handler, NULL);
}

/* Runs in the child. The file has a folder and then a command's words, each ended by a zero. */
static void become_simulator(const char *file, int channel) {
  FILE *in = fopen(file, "rb");
  char **words = allocate(0, sizeof(char *));
  size_t count = 0;
  for (size_t room = 0; in != NULL && getdelim(&words[count], &room, '\0', in) > 0; room = 0) {
    words = checked(realloc(words, (++count + 1) * sizeof(char *)));
    words[count] = NULL;
  }
  words[count] = NULL;
  signal(SIGINT, SIG_IGN);
  if (count > 1 && chdir(words[0]) == 0 && dup2(channel, STDIN_FILENO) >= 0 && fcntl(STDIN_FILENO, F_SETFD, 0) == 0) {
    execvp(words[1], words + 1);
  }
  fprintf(stderr, "gatewarp: cannot start the simulator from %s: %s; run gatewarp bridge again\n", file,
          strerror(errno));
  _exit(RUN_FAILED);
}

static int start_simulator(bridge *self, const char *file) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
    return 0;
  }
  fcntl(ends[0], F_SETFD, FD_CLOEXEC);
  fcntl(ends[1], F_SETFD, FD_CLOEXEC);
  fflush(NULL);
  self->child = fork();
  if (self->child == 0) {
    become_simulator(file, ends[1]);
  }
  close(ends[1]);
  self->socket = self->child < 0 ? -1 : ends[0];
  return self->child > 0;
}

static int next_integer(vpiHandle arguments) {
  s_vpi_value value = {.format = vpiIntVal};
  vpi_get_value(vpi_scan(arguments), &value);
  return value.value.integer;
}

/* Takes a count and that many signals. All their bits start as x. */
static void read_side(bridge *self, side *ports, vpiHandle arguments) {
  ports->count = next_integer(arguments);
  ports->ports = allocate(ports->count, sizeof(port));
  ports->changed = allocate(ports->count, sizeof(port *));
  for (int index = 0; index < ports->count; index++) {
    vpiHandle handle = vpi_scan(arguments);
    int width = vpi_get(vpiSize, handle);
    s_vpi_vecval *bits = allocate(width / 32, sizeof(s_vpi_vecval));
    memset(bits, 0xff, (width / 32 + 1) * sizeof(s_vpi_vecval));
    ports->ports[index] = (port){self, handle, width, ports->slots, 0, bits};
    ports->port_of_slot = checked(realloc(ports->port_of_slot, (ports->slots + width) * sizeof(int)));
    while (width-- > 0) {
      ports->port_of_slot[ports->slots++] = index;
    }
  }
}

static void watch_inputs(bridge *self) {
  for (port *input = self->inputs.ports; input < self->inputs.ports + self->inputs.count; input++) {
    s_vpi_time time = {.type = vpiSuppressTime};
    s_vpi_value value = {.format = vpiSuppressVal};
    s_cb_data call = {cbValueChange, note_change, input->handle, &time, &value, 0, (char *)input};
    vpi_register_cb(&call);
    mark(&self->inputs, input);
  }
}

/* $gatewarp_bridge(command file, digest of the ports, count, inputs..., count, outputs...) */
static PLI_INT32 open_bridge(PLI_BYTE8 *unused) {
  vpiHandle arguments = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, NULL));
  bridge *self = allocate(0, sizeof(bridge));
  s_vpi_value file = {.format = vpiStringVal};
  (void)unused;
  vpi_get_value(vpi_scan(arguments), &file);
  if (!start_simulator(self, file.value.str)) {
    fail("cannot start a process for the simulator");
    return 0;
  }
  self->digest = next_integer(arguments);
  read_side(self, &self->inputs, arguments);
  read_side(self, &self->outputs, arguments);
  vpi_free_object(arguments);
  self->request = allocate(HEADER_WORDS + 2 + self->inputs.slots, sizeof(int64_t));
  self->answer_capacity = 1024;
  self->answer = allocate(self->answer_capacity, 1);
  self->wake_time = NEVER;
  self->request[HEADER_WORDS] = self->digest;
  for (bridge *other = bridges; other != NULL; other = other->next) {
    self->request[HEADER_WORDS + 1] += other->digest == self->digest;
  }
  if (bridges == NULL) {
    struct sigaction handler = {.sa_handler = note_interrupt};
    s_cb_data call = {.reason = cbEndOfSimulation, .cb_rtn = finish};
    sigaction(SIGINT, &handler, &earlier_handler);
    vpi_register_cb(&call);
  }
  self->next = bridges;
  bridges = self;
  /* If this fails, the first step finds out. */
  send_request(self, HELLO, vpi_get(vpiTimePrecision, NULL), 2);
  watch_inputs(self);
  wake_at(self, now(), now());
  return 0;
}

static void register_task(void) {
  s_vpi_systf_data task = {.type = vpiSysTask, .tfname = "$gatewarp_bridge", .calltf = open_bridge};
  vpi_register_systf(&task);
}

void (*vlog_startup_routines[])(void) = {register_task, NULL};
