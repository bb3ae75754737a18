package dev.gaavi.soak;

import dev.gaavi.sandbox.Broker;
import dev.gaavi.support.Program;
import java.nio.file.Path;
import java.util.Map;

/** A broker in a process of its own, so that it can be killed and frozen. */
public final class BrokerProcess implements AutoCloseable {
  private final Path folder;
  private final int port = Broker.freePort(0);
  private Program process;

  BrokerProcess(Path folder) throws Exception {
    this.folder = folder;
    start();
  }

  public static void main(String[] arguments) throws Exception {
    var broker =
        new Broker(
            Path.of("kafka").toAbsolutePath(),
            Integer.parseInt(arguments[0]),
            Map.of("broker.session.timeout.ms", "3000"));
    System.out.println("ready at " + broker.bootstrap());
    Thread.currentThread().join();
  }

  private void start() throws Exception {
    process =
        Program.start(
                folder,
                Map.of(),
                Program.java(),
                "-Xmx768m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                BrokerProcess.class.getName(),
                port)
            .awaitOutput("ready at");
  }

  String bootstrap() {
    return "127.0.0.1:" + port;
  }

  void killAndRestart() throws Exception {
    process.close();
    start();
  }

  void freeze(long millis) throws Exception {
    process.freeze(millis);
  }

  @Override
  public void close() {
    process.close();
  }
}
