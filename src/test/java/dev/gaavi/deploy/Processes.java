package dev.gaavi.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gaavi.support.Await;
import dev.gaavi.support.Program;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;

/** The local processes that stand for a deployment's containers. */
final class Processes implements AutoCloseable {
  /** Short runs start sooner so. */
  static final String[] JAVA = {
    Program.java().toString(),
    "-Xmx768m",
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "--add-opens=java.base/java.util=ALL-UNNAMED",
    "--add-opens=java.base/java.lang=ALL-UNNAMED"
  };

  private final Map<String, Program> running = new LinkedHashMap<>();

  void add(String name, Program program) {
    running.put(name, program);
  }

  /** Waits, but fails as soon as a process does. */
  void await(String what, Callable<Boolean> condition) throws Exception {
    Await.until(
        what,
        () -> {
          for (Map.Entry<String, Program> process : running.entrySet()) {
            assertThat(process.getValue().failed())
                .as("%s failed: %s", process.getKey(), process.getValue().err())
                .isFalse();
          }
          return condition.call();
        });
  }

  Set<String> listeningAddresses(String... names) throws IOException {
    Set<String> addresses = new HashSet<>();
    for (String name : names) {
      addresses.addAll(running.get(name).listeningAddresses());
    }
    return addresses;
  }

  @Override
  public void close() {
    running.values().forEach(Program::close);
  }
}
