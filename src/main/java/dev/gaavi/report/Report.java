package dev.gaavi.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.mustachejava.DefaultMustacheFactory;
import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One HTML file that needs nothing else. The template escapes all text, and the page's policy lets
 * only its own script run.
 *
 * @param inputs each input's name, and its checksum or extent
 */
public record Report(
    Findings findings, String version, Map<String, String> inputs, List<Experiment> definitions) {
  private static final String CHARTS = "/META-INF/resources/webjars/uplot/1.6.30/dist/uPlot";

  public void write(Path file) throws IOException {
    List<History> tests = findings.tests();
    String script = resource(CHARTS + ".iife.min.js") + "\n" + resource("report.js");
    Set<JsonNode> shown =
        tests.stream()
            .flatMap(test -> findings.warnings(test.latest()).stream())
            .collect(Collectors.toSet());
    Map<String, Object> page = new HashMap<>();
    page.put(
        "tests",
        IntStream.range(0, tests.size())
            .mapToObj(
                i -> TestView.of(tests.get(i), findings.warnings(tests.get(i).latest()), i + 1))
            .toList());
    page.put("total", Wording.count(tests.size()) + (tests.size() == 1 ? " test" : " tests"));
    page.put("rejected", Wording.count(tests.stream().filter(History::rejected).count()));
    page.put("families", GroupTable.ofFamilies(tests));
    page.put("several", tests.size() > 1);
    page.put(
        "expected",
        Wording.number(
            tests.stream().mapToDouble(test -> test.latest().path("alpha").asDouble()).sum()));
    page.put(
        "otherWarnings",
        findings.warnings().stream()
            .filter(warning -> !shown.contains(warning))
            .map(TestView::warning)
            .toList());
    page.put("version", version);
    page.put(
        "inputs",
        inputs.entrySet().stream()
            .map(
                input ->
                    Map.of("name", Wording.printable(input.getKey()), "detail", input.getValue()))
            .toList());
    page.put(
        "seeds",
        definitions.stream()
            .flatMap(experiment -> experiment.tests().stream())
            .map(test -> String.valueOf(test.subject().seed()))
            .distinct()
            .collect(joining(", ")));
    page.put(
        "definitions",
        definitions.isEmpty()
            ? ""
            : definitions.stream()
                .map(experiment -> "  - " + experiment.source())
                .collect(joining("\n", "experiments:\n", "")));
    page.put("style", resource(CHARTS + ".min.css") + resource("report.css"));
    page.put("script", script);
    page.put(
        "scriptHash",
        Base64.getEncoder().encodeToString(Json.sha256().digest(script.getBytes(UTF_8))));
    try (Writer out = Files.newBufferedWriter(file)) {
      new DefaultMustacheFactory("dev/gaavi/report").compile("report.mustache").execute(out, page);
    }
  }

  /** Browsers hash a script with LF for its line ends. */
  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }
}
