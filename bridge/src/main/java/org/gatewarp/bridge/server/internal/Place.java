package org.gatewarp.bridge.server.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.netlist.text.internal.SdfFile;

/**
 * An instance in Icarus's hierarchy.
 *
 * @param names those of the scopes from the root down to it
 * @param modules the module of each of those, or "" for a generate block
 */
public record Place(List<String> names, List<String> modules) {
  /** Takes each scope's name and then its module. */
  public static Place of(List<String> pairs) {
    return new Place(
        IntStream.range(0, pairs.size() / 2).mapToObj(i -> pairs.get(2 * i)).toList(),
        IntStream.range(0, pairs.size() / 2).mapToObj(i -> pairs.get(2 * i + 1)).toList());
  }

  public String path() {
    return path(names.size());
  }

  private String path(int levels) {
    return String.join("/", names.subList(0, levels));
  }

  /** Returns how a file that describes some instance bears on a core here, if it does. */
  public Optional<SdfFile> aim(Path file, String instance, Launch core) {
    String own = path();
    if ((own + "/").startsWith(instance + "/")) {
      return Optional.of(
          new SdfFile(file, "", own.substring(Math.min(own.length(), instance.length() + 1))));
    }
    return holds(instance, core)
        ? Optional.of(new SdfFile(file, instance.substring(own.length() + 1), ""))
        : Optional.empty();
  }

  /** Whether an instance is within a core here. */
  public boolean holds(String instance, Launch core) {
    String inside = path() + "/";
    if (!instance.startsWith(inside)) {
      return false;
    }
    String rest = instance.substring(inside.length());
    return !core.left().contains(rest.split("/", 2)[0])
        && !core.left().contains(rest.replace('/', '.'));
  }

  /** As above, for a file on the command line. */
  public Optional<SdfFile> aim(SdfFile given, Launch core) {
    String module = core.designOf(given);
    String instance = given.instance();
    if (instance == null && !module.isEmpty()) {
      return modules.contains(module)
          ? aim(given.file(), path(modules.indexOf(module) + 1), core)
          : Optional.of(given).filter(unused -> core.modules().contains(module));
    }
    String top =
        path(
            1
                + IntStream.range(0, names.size())
                    .filter(i -> core.tops().contains(modules.get(i)))
                    .findFirst()
                    .orElse(names.size() - 1));
    String path = instance == null ? "" : instance.replace('.', '/');
    return aim(
        given.file(),
        path.isEmpty()
            ? top
            : (path + "/").startsWith(names.get(0) + "/") ? path : top + "/" + path,
        core);
  }
}
