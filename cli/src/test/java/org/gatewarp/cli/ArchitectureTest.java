package org.gatewarp.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apiguardian.api.API;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.gatewarp");

  /** The packages of the simulator from the bottom up. The empty name is the root package. */
  private static final List<String> SIMULATOR =
      List.of(
          "time.internal",
          "plugin.internal",
          "ledger.internal",
          "watch.internal",
          "output.internal",
          "ledger",
          "schedule",
          "epoch",
          "epoch.internal",
          "kernel.word.internal",
          "logic",
          "kernel",
          "version",
          "kernel.timed.rules.internal",
          "kernel.timed.design.internal",
          "kernel.timed.state.internal",
          "kernel.timed.testbench.internal",
          "kernel.timed.events.internal",
          "kernel.timed.levels.internal",
          "cycle.internal",
          "kernel.timed.settled.internal",
          "kernel.timed.internal",
          "kernel.gate",
          "kernel.cluster",
          "protocol.internal",
          "protocol",
          "worker.internal",
          "worker",
          "stepping.internal",
          "checkpoint",
          "run",
          "cycle",
          "slice.internal",
          "",
          "model",
          "output",
          "slack.internal",
          "corner.internal");

  /** Values that every layer reads. They were released in a higher package, and depend on none. */
  private static final Set<String> SETTINGS =
      Set.of(
          "ChangeListener",
          "Watch",
          "OutputListener",
          "Violation",
          "KernelChoice",
          "Protocol",
          "Scheduling",
          "Timeline",
          "Statistics",
          "Segment");

  /** The dependencies on a higher package, each because a released signature names a type there. */
  private static final List<String> FORCED =
      List.of(
          "Draft -> logic", // sample(long, Fragment, byte[])
          "Slicer -> run", // slice(Job, ...) and whole(Job, ...)
          "Exchange -> worker", // of(Plan, ...)
          "ThreadPool -> ", // implements WorkerPool
          "ParallelCrew -> ", // takes a WorkerPool
          "Coordinator -> "); // run(Engine, ...)

  private static String outermost(JavaClass type) {
    return type.getName().replaceFirst(".*\\.", "").replaceFirst("\\$.*", "");
  }

  private static String layer(JavaClass type) {
    return type.getPackageName()
        .replaceFirst("org.gatewarp.simulator\\.?", "")
        .replace("run.internal", "run");
  }

  @Test
  void simulatorPackagesDependDownwardsButForReleasedSignatures() {
    Set<String> upward = new TreeSet<>();
    for (JavaClass type : CLASSES.that(resideInAPackage("org.gatewarp.simulator.."))) {
      assertThat(SIMULATOR).contains(layer(type));
      for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
        JavaClass target = dependency.getTargetClass().getBaseComponentType();
        if (target.getPackageName().startsWith("org.gatewarp.simulator")
            && !SETTINGS.contains(outermost(target))
            && SIMULATOR.indexOf(layer(target)) > SIMULATOR.indexOf(layer(type))) {
          upward.add(outermost(type) + " -> " + layer(target));
        }
      }
    }
    assertThat(upward).containsExactlyInAnyOrderElementsOf(FORCED);
  }

  @Test
  void anInternalPackageLiesUnderItsSubject() {
    for (JavaClass type : CLASSES) {
      assertThat(type.getPackageName())
          .doesNotMatch("org.gatewarp.\\w+.internal.*")
          .doesNotContain(".internal.");
    }
  }

  @Test
  void noTwoFilesImportEachOtherButForReleasedSignatures() {
    Set<List<String>> imports = new HashSet<>();
    for (JavaClass type : CLASSES) {
      for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
        JavaClass target = dependency.getTargetClass().getBaseComponentType();
        if (!target.getPackageName().equals(type.getPackageName())) {
          imports.add(
              List.of(
                  type.getName().replaceFirst("\\$.*", ""),
                  target.getName().replaceFirst("\\$.*", "")));
        }
      }
    }
    assertThat(
            imports.stream()
                .filter(
                    pair ->
                        pair.get(0).compareTo(pair.get(1)) < 0
                            && imports.contains(List.of(pair.get(1), pair.get(0))))
                .map(pair -> String.join(" ", pair).replaceAll("\\w+\\.", "")))
        .containsExactlyInAnyOrder(
            "NetlistReader SdfReader", // annotate(..., NetlistReader.Corner, ...)
            "Netlist Lowerings", // lowering(long)
            "Module ModuleDetails", // details()
            "Design WireDelays", // wires()
            "WorkerPool ThreadPool"); // implements WorkerPool
  }

  @Test
  void designsKnowNoFileFormat() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..netlist.design..",
            "..netlist.cell..",
            "..netlist.circuit..",
            "..netlist.library..",
            "..netlist.lowering..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..verilog..", "..blif", "..liberty", "..sdf", "..bench")
        .check(CLASSES);
  }

  @Test
  void aPublicTypeIsInTheManualOrIsMarkedInternal() throws IOException {
    String manual = Files.readString(Gatewarp.ROOT.resolve("docs/api.md"));
    for (JavaClass type : CLASSES) {
      if (type.isTopLevelClass()
          && type.getModifiers().contains(JavaModifier.PUBLIC)
          && !type.getPackageName().contains(".internal")) {
        assertThat(manual.contains("`" + type.getSimpleName() + "`"))
            .as("whether docs/api.md names %s", type.getName())
            .isNotEqualTo(type.isAnnotatedWith(API.class));
      }
    }
  }
}
