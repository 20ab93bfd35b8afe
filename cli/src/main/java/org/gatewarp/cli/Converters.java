package org.gatewarp.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.net.Address;
import org.gatewarp.netlist.Clock;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.gatewarp.simulator.Grain;
import org.gatewarp.simulator.Scheduling;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** How option values are read. */
final class Converters {
  private Converters() {}

  static CommandLine configure(CommandLine line) {
    return line.setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Address.class, plainly(Address::parse))
        .registerConverter(ClassPath.class, plainly(ClassPath::parse))
        .registerConverter(Clock.class, plainly(Clock::parse))
        .registerConverter(CornerOption.class, plainly(CornerOption::parse))
        .registerConverter(InputDelay.class, plainly(InputDelay::parse))
        .registerConverter(SdfFile.class, text -> SdfFile.parse(text, Path.of("")))
        .registerConverter(Init.class, plainly(text -> Init.parse(text, Path.of(""))))
        .registerConverter(Grain.class, plainly(Converters::grain))
        .registerConverter(Duration.class, plainly(Converters::duration));
  }

  static <T> ITypeConverter<T> plainly(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (InputException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }

  private static Grain grain(String text) {
    if (text.matches("\\d{1,9}")) {
      return new Grain(Integer.parseInt(text));
    }
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "branch" -> Grain.BRANCH;
      case "gate" -> Grain.GATE;
      case "worker" -> Grain.WORKER;
      default -> throw new InputException("expected branch, gate, worker or a number of gates");
    };
  }

  private static Duration duration(String text) {
    Matcher parts = Pattern.compile("(\\d{1,6}(?:\\.\\d+)?)(us|ms|s|m|h|)").matcher(text);
    if (!parts.matches()) {
      throw new InputException("expected seconds, or a time such as 200us, 5ms, 30s, 10m or 2h");
    }
    double unit =
        switch (parts.group(2)) {
          case "us" -> 1e3;
          case "ms" -> 1e6;
          case "m" -> 60e9;
          case "h" -> 3600e9;
          default -> 1e9;
        };
    return Duration.ofNanos(Math.round(Double.parseDouble(parts.group(1)) * unit));
  }

  /** A count, or {@code inf}. */
  static final class Limit implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      if (text.equalsIgnoreCase("inf")) {
        return Scheduling.UNLIMITED;
      }
      if (!text.matches("\\d{1,18}")) {
        throw new TypeConversionException(
            "expected a whole number or inf, not " + Diagnostic.quote(text));
      }
      return Long.parseLong(text);
    }
  }

  /** Ticks, or a time with a unit. */
  static final class Time implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) throws Exception {
      return plainly(Ticks::parse).convert(text);
    }
  }

  /** 0, 1 or x. */
  static final class Value implements ITypeConverter<Byte> {
    @Override
    public Byte convert(String text) {
      if (!text.matches("[01xX]")) {
        throw new TypeConversionException("expected 0, 1 or x, not " + Diagnostic.quote(text));
      }
      return (byte) Logic.parse(text.charAt(0));
    }
  }
}
