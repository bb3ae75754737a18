package dev.gaavi.cli;

import dev.gaavi.definition.Catalog;
import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.InputException;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.files.Addressing;
import dev.gaavi.files.DataFile;
import dev.gaavi.format.Definitions;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.Preflight;
import dev.gaavi.kafka.Publisher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "send",
    description =
        "Publishes CSV, JSON Lines, Parquet or Avro to the observations topic, keyed by"
            + " experiment.",
    footer = {
      "%nExamples:",
      "  gaavi send --bootstrap 127.0.0.1:9092 --experiment checkout log.csv",
      "  gaavi send --config job.yaml events.jsonl.gz"
    })
final class SendCommand implements Callable<Integer> {
  @Parameters(
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files or folders, in order of time. - is standard input.")
  private List<Path> data;

  @Mixin private final KafkaOptions kafka = new KafkaOptions();

  @Option(
      names = "--experiment",
      paramLabel = "ID",
      description =
          "The experiment of rows that name none. Default: every one in the definitions that is not"
              + " a template.")
  private List<String> unaddressed = List.of();

  @Option(
      names = "--experiments",
      paramLabel = "FILE",
      description =
          "Definitions, so that columns are matched as audit matches them. Default: those of"
              + " --config.")
  private @Nullable Path experiments;

  @Mixin private final DialectOptions dialect = new DialectOptions();

  private long sent;

  @Override
  public Integer call() throws IOException, InterruptedException {
    JobConfig config = kafka.config();
    List<Experiment> definitions =
        experiments == null ? config.experiments() : Definitions.read(experiments);
    var addressing = new Addressing(Addressing.everyone(unaddressed, new Catalog(definitions)));
    DataFile.requireAll(data);
    String topic = config.topics().observations();
    Preflight.require(config.kafka(), List.of(topic));
    try (var publisher = new Publisher(config.kafka())) {
      for (Path path : data) {
        try (DataFile file =
            DataFile.open(path, dialect.dialect(), Addressing.fieldsOf(definitions))) {
          send(file, addressing, publisher, topic);
        }
      }
    }
    Terminal.note("Records sent to " + topic + ": " + Wording.count(sent) + ".");
    return 0;
  }

  private void send(DataFile file, Addressing addressing, Publisher publisher, String topic)
      throws IOException {
    long before = sent;
    try (var progress = new Progress(false)) {
      while (file.next()) {
        byte[] json = file.json();
        for (String key : keys(file, addressing, sent == before)) {
          publisher.send(topic, key, json);
          if (++sent % 4096 == 0) {
            progress.show(file.origin().progress(), Wording.count(sent) + " records");
          }
        }
      }
    }
    file.origin().guess().ifPresent(Terminal::note);
    if (sent == before) {
      throw new InputException(file.origin().name() + " has no rows");
    }
  }

  /** A row that cannot be read is sent as it is, so that it ends up among the dead letters. */
  private static List<String> keys(DataFile file, Addressing addressing, boolean first) {
    try {
      return addressing.of(file);
    } catch (UnusableRecord unusable) {
      if (first && unusable.problem().reason() == Problem.Reason.NO_EXPERIMENT) {
        throw new InputException(
            "the rows of "
                + file.origin().name()
                + " have no 'experiment' field; name one with --experiment ID");
      }
      return addressing.ofUnreadable().isEmpty() ? List.of("") : addressing.ofUnreadable();
    }
  }
}
