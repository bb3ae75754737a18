package dev.gaavi.bench;

import dev.gaavi.support.Program;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A version of gaavi to measure, as a class path that also holds the benchmarks. */
record Build(String name, String classPath) {
  static final Build PRESENT = new Build("gaavi", System.getProperty("java.class.path"));
  static final String RELEASE = "release";

  /** A JVM with the options of this one, and then these. */
  ProcessBuilder process(List<String> options, Class<?> main, String... arguments) {
    List<String> command = new ArrayList<>(List.of(Program.java().toString()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(options);
    command.addAll(List.of("-cp", classPath, main.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command);
  }

  /** This checkout, and the release if {@code bin/benchmark} could build it. */
  static List<Build> all() {
    String release = System.getProperty("gaavi.release", "");
    if (release.isEmpty()) {
      return List.of(PRESENT);
    }
    // The present classes must go, or they would stand in for those that the release lacks.
    String classPath =
        Stream.of(PRESENT.classPath.split(File.pathSeparator, -1))
            .map(
                entry ->
                    Path.of(entry, "dev/gaavi/cli/Main.class").toFile().exists() ? release : entry)
            .collect(Collectors.joining(File.pathSeparator));
    return List.of(new Build(RELEASE, classPath), PRESENT);
  }
}
