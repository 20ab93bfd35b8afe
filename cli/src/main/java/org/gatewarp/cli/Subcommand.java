package org.gatewarp.cli;

/** One of the commands of {@code gatewarp}. Its options' help is in {@code help.properties}. */
abstract class Subcommand {
  /** Where it reads and prints, which {@link Main} sets before it runs. */
  Streams streams = Streams.silent();
}
