package dev.gaavi.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;

/** The script and the style that a test's section needs, in the report or on the live page. */
public final class Assets {
  private static final String CHARTS = "/META-INF/resources/webjars/uplot/1.6.30/dist/uPlot";

  private Assets() {}

  public static String script() throws IOException {
    return resource(CHARTS + ".iife.min.js") + "\n" + resource("report.js");
  }

  public static String style() throws IOException {
    return resource(CHARTS + ".min.css") + resource("report.css");
  }

  /** Browsers hash a script with LF for its line ends. */
  public static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Assets.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }
}
