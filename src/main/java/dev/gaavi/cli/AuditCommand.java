package dev.gaavi.cli;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.definition.Catalog;
import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Event;
import dev.gaavi.event.Problem;
import dev.gaavi.event.Verdict;
import dev.gaavi.files.Addressing;
import dev.gaavi.files.Audit;
import dev.gaavi.files.DataFile;
import dev.gaavi.format.Definitions;
import dev.gaavi.format.EventJson;
import dev.gaavi.format.Json;
import dev.gaavi.report.Findings;
import dev.gaavi.report.Report;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "audit",
    description =
        "Replays CSV or JSON Lines files through the job's statistics, without Kafka or Flink.",
    footer = {
      "%nExamples:",
      "  gaavi audit --experiments my.yaml log.csv --report report.html",
      "  zcat log.jsonl.gz | gaavi audit --experiments my.yaml - > events.jsonl"
    })
final class AuditCommand implements Callable<Integer> {
  private enum Format {
    JSON,
    TABLE
  }

  private static final int MOST_NOTES = 20;

  @Option(
      names = "--experiments",
      required = true,
      paramLabel = "FILE",
      description = "The definitions.")
  private Path experiments;

  @Parameters(
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files, in order of time. - is standard input.")
  private List<Path> data;

  @Option(
      names = "--experiment",
      paramLabel = "ID",
      description =
          "The experiment of rows that name none. Default: every one that is not a template.")
  private List<String> unaddressed = List.of();

  @Option(
      names = "--format",
      paramLabel = "json|table",
      description = "Default: a table on a terminal, and JSON Lines elsewhere.")
  private Format format = Terminal.outIsTerminal() ? Format.TABLE : Format.JSON;

  @Option(names = "--report", paramLabel = "FILE.html", description = "Also write a report.")
  private @Nullable Path report;

  @Option(
      names = "--dead-letters",
      paramLabel = "FILE",
      description = "Write rows that cannot be used here, as JSON Lines.")
  private @Nullable Path deadLetters;

  @Option(names = "--fail-on-rejection", description = "Exit with 3 if any test rejects.")
  private boolean failOnRejection;

  @Mixin private final DialectOptions dialect = new DialectOptions();

  private final Findings findings = new Findings();
  private final Map<String, String> inputs = new LinkedHashMap<>();
  private final List<String> withoutRows = new ArrayList<>();
  private long rows;
  private long rejections;

  @Override
  public Integer call() throws IOException {
    List<Experiment> definitions = Definitions.read(experiments);
    checkFiles();
    var catalog = new Catalog(definitions);
    try (var letters =
        new PrintWriter(
            deadLetters == null ? Writer.nullWriter() : Files.newBufferedWriter(deadLetters))) {
      var audit =
          new Audit(
              catalog,
              Addressing.everyone(unaddressed, catalog),
              this::show,
              deadLetters == null ? null : letter -> letters.println(Json.line(letter)));
      Set<String> fields = Addressing.fieldsOf(definitions);
      for (Path path : data) {
        read(audit, path, fields);
      }
      audit.finish();
      if (letters.checkError()) {
        throw new IOException("could not write all of " + deadLetters);
      }
      if (format == Format.TABLE) {
        EventTable.lines(findings).forEach(Terminal::print);
        EventTable.sentences(findings)
            .forEach(sentence -> List.of("", sentence).forEach(Terminal::print));
      }
      Terminal.flush();
      summarise(audit.refused());
    }
    if (report != null) {
      new Report(findings, Main.version(), inputs, definitions).write(report);
    }
    return failOnRejection && rejections > 0 ? Main.REJECTION : 0;
  }

  private void checkFiles() throws IOException {
    DataFile.requireAll(data);
    List<Path> used = new ArrayList<>(data);
    used.add(experiments);
    Outputs.requireWritable(deadLetters, used);
    Optional.ofNullable(deadLetters).ifPresent(used::add);
    Outputs.requireWritable(report, used);
  }

  private void read(Audit audit, Path path, Set<String> fields) throws IOException {
    try (DataFile file = DataFile.open(path, dialect.dialect(), fields);
        var progress = new Progress(false)) {
      Audit.Input input =
          audit.read(
              file,
              count -> progress.show(file.lines().progress(), Wording.count(count) + " rows"));
      inputs.put(input.name(), Wording.count(input.rows()) + " rows, SHA-256 " + input.sha256());
      rows += input.rows();
      file.lines().guess().ifPresent(Terminal::note);
    }
  }

  private void show(Event event) {
    rejections += event.type().equals("rejection") ? 1 : 0;
    if (event instanceof Verdict verdict
        && verdict.occasion() == Verdict.Occasion.END
        && verdict.counts().accepted() == 0) {
      withoutRows.add(verdict.message());
    }
    ObjectNode json = EventJson.of(event, null);
    if (format == Format.TABLE || report != null) {
      findings.add(json);
    }
    if (format == Format.JSON) {
      Terminal.OUT.println(Json.line(json));
      Terminal.flush();
    }
  }

  private void summarise(Map<Problem.Reason, Long> refused) {
    withoutRows.stream().limit(MOST_NOTES).forEach(message -> Terminal.note("NO ROWS  " + message));
    String reasons =
        refused.entrySet().stream()
            .map(entry -> Wording.count(entry.getValue()) + " " + Wording.key(entry.getKey()))
            .collect(joining(", "));
    String where =
        deadLetters == null ? "; --dead-letters FILE keeps them" : "; see " + deadLetters;
    Terminal.note(
        "Rows read: "
            + Wording.count(rows)
            + ". Tests rejected: "
            + rejections
            + "."
            + (withoutRows.isEmpty()
                ? ""
                : " Tests that got no row: " + Wording.count(withoutRows.size()) + ".")
            + (refused.isEmpty() ? "" : " Rows not used: " + reasons + where + "."));
  }
}
