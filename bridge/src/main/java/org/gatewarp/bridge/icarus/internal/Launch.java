package org.gatewarp.bridge.icarus.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.gatewarp.netlist.sdf.SdfReader;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.text.internal.SdfFile;

/**
 * All that vvp needs to run one netlist. Its file is a list of words, each ended by a zero, in
 * sections, each ended by an empty word. The VPI module reads the first, which is {@link #java}.
 *
 * @param java the library of a JVM, and then its options
 * @param folder where the command was given
 * @param program the folder that the file for vvp was compiled into, or "" if Icarus did that alone
 * @param command the arguments of {@code gatewarp}
 * @param module the name of the netlist's top module
 * @param traits which of {@link #CORE} and its kin hold, and the name of the corner
 * @param defined the modules of the sources, which an SDF file may be for
 * @param modules those that are flattened into it
 * @param tops the modules that an SDF file is for if it names none, the likeliest first
 * @param left the instances in its top module that stay in Icarus
 */
public record Launch(
    List<String> java,
    Path folder,
    String program,
    List<String> command,
    String module,
    long cells,
    Set<String> traits,
    Set<String> defined,
    List<String> modules,
    List<String> tops,
    Set<String> left) {
  /** It is a core beside the file, rather than the command's own netlist. */
  public static final String CORE = "core";

  /** Its models' specify blocks count. */
  public static final String PATHS = "paths";

  /** It was split so that it can take SDF. */
  public static final String ANNOTATED = "annotated";

  /** Goes before each port of {@code Core.passingZ}. */
  public static final String PASSES_Z = "z ";

  /** Returns where a core's netlist is, given its launch file. */
  public static Path netlistOf(Path file) {
    return file.resolveSibling(file.getFileName() + ".core.v");
  }

  public static Path modelsOf(Path file) {
    return file.resolveSibling(file.getFileName() + ".models.v");
  }

  /** Returns the module of the sources that an SDF file names, or "". */
  public String designOf(SdfFile sdf) {
    String name = Files.isRegularFile(sdf.file()) ? SdfReader.designOf(sdf.file()) : "";
    return defined.contains(name) ? name : "";
  }

  /** Each word has a mark before it, so that none is empty. */
  public void write(Path file) {
    List<Collection<String>> sections =
        List.of(
            java,
            List.of(folder.toString(), module, Long.toString(cells), program),
            command,
            traits,
            defined,
            modules,
            tops,
            left);
    ResultFile.write(
        file,
        out -> {
          for (Collection<String> section : sections) {
            out.write(
                section.stream().map(word -> "=" + word + "\0").collect(Collectors.joining())
                    + "\0");
          }
        });
  }

  public static Launch read(Path file) throws IOException {
    List<List<String>> sections = new ArrayList<>(List.of(new ArrayList<>()));
    for (String word : Files.readString(file).split("\0", -1)) {
      if (word.isEmpty()) {
        sections.add(new ArrayList<>());
      } else {
        sections.get(sections.size() - 1).add(word.substring(1));
      }
    }
    Iterator<List<String>> next = sections.iterator();
    List<String> java = next.next();
    List<String> fields = next.next();
    if (fields.size() < 4) {
      throw new IOException("an earlier release wrote " + file);
    }
    return new Launch(
        java,
        Path.of(fields.get(0)),
        fields.get(3),
        next.next(),
        fields.get(1),
        Long.parseLong(fields.get(2)),
        Set.copyOf(next.next()),
        Set.copyOf(next.next()),
        next.next(),
        next.next(),
        Set.copyOf(next.next()));
  }
}
