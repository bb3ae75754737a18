package dev.gaavi.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A process of one build that stays warm, and takes {@link Timings} on request. */
final class Contender implements AutoCloseable {
  private final Process process;
  private final BufferedReader answers;

  Contender(Build build) throws IOException {
    process =
        build
            .process(List.of(), Contender.class)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    answers = process.inputReader(UTF_8);
  }

  /** Records a second. */
  double rate(Path config, long records, boolean passThrough) throws IOException {
    return ask("rate", config, records, passThrough);
  }

  /** Microseconds a row. */
  double firstRows(String keys, int monitors, int rows) throws IOException {
    return ask("rows", keys, monitors, rows);
  }

  private double ask(Object... words) throws IOException {
    String line = Stream.of(words).map(String::valueOf).collect(Collectors.joining("\t", "", "\n"));
    process.getOutputStream().write(line.getBytes(UTF_8));
    process.getOutputStream().flush();
    return Double.parseDouble(answers.readLine());
  }

  public static void main(String[] arguments) {
    var requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    try {
      for (String line = requests.readLine(); line != null; line = requests.readLine()) {
        String[] words = line.split("\t", -1);
        int count = Integer.parseInt(words[2]);
        System.out.println(
            words[0].equals("rate")
                ? Timings.rate(Path.of(words[1]), count, Boolean.parseBoolean(words[3]))
                : Timings.firstRows(words[1], count, Integer.parseInt(words[3])));
      }
    } catch (Exception | LinkageError e) {
      System.err.println("the measurement failed: " + e);
    }
    System.exit(0);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
