package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ResourceBundle;
import java.util.Set;
import picocli.CommandLine;

/**
 * Lists a command's options in titled groups: its own and the common ones, and then each class of
 * options under the title that {@code help.properties} gives it.
 */
final class HelpGroups implements CommandLine.IHelpSectionRenderer {
  private static final Set<String> COMMON =
      Set.of(
          "--vectors",
          "--random",
          "--out",
          "--expect",
          "--vcd",
          "--fst",
          "--liberty",
          "--library",
          "--sdf",
          "--period");
  private static final String FIRST = "common";

  @Override
  public String render(CommandLine.Help help) {
    ResourceBundle titles = help.commandSpec().resourceBundle();
    Map<String, List<CommandLine.Model.OptionSpec>> groups = new LinkedHashMap<>();
    for (String key : titles.getString("groups").split(" ", -1)) {
      groups.put(titles.getString("group." + key), new ArrayList<>());
    }
    for (CommandLine.Model.OptionSpec option : help.commandSpec().options()) {
      String owner =
          option.userObject() instanceof Field field
              ? field.getDeclaringClass().getSimpleName()
              : "Main";
      String key =
          option.usageHelp() || option.versionHelp()
              ? "Main"
              : COMMON.contains(option.longestName()) || !titles.containsKey("group." + owner)
                  ? FIRST
                  : owner;
      if (!option.hidden()) {
        requireNonNull(groups.get(titles.getString("group." + key))).add(option);
      }
    }
    StringBuilder text = new StringBuilder();
    groups.forEach(
        (title, options) ->
            text.append(
                options.isEmpty()
                    ? ""
                    : System.lineSeparator()
                        + title
                        + ":"
                        + System.lineSeparator()
                        + help.optionListExcludingGroups(options)));
    return text.toString();
  }
}
