package dev.gaavi.simulate;

import com.fasterxml.jackson.databind.SequenceWriter;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import dev.gaavi.stats.Interval;
import java.awt.Color;
import java.awt.Font;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * Writes a study's results: a summary, every run, and a plot for each scenario and for all
 * together.
 */
public final class StudyFiles {
  private static final int POINTS = 100;
  private static final int[] COLOURS = {
    0x0072B2, 0x009E73, 0xD55E00, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x333333, 0x999933
  };

  private StudyFiles() {}

  public static void write(List<Result> results, Path folder) throws IOException {
    Files.createDirectories(folder);
    var csv = new CsvMapper().writer(CsvSchema.emptySchema());
    try (SequenceWriter summary = csv.writeValues(folder.resolve("summary.csv").toFile());
        SequenceWriter runs = csv.writeValues(folder.resolve("runs.csv").toFile())) {
      var ratios = new Ratios(results);
      List<String> headings =
          new ArrayList<>(
              List.of(
                  "scenario",
                  "method",
                  "runs",
                  "rows",
                  "rejected",
                  "rejected_lower",
                  "rejected_upper",
                  "median_rows",
                  "geometric_mean_rows",
                  "coverage"));
      if (ratios.exist()) {
        headings.add("ratio_to_plain");
      }
      summary.write(headings);
      runs.write(List.of("scenario", "method", "run", "rejected_at"));
      for (Result result : results) {
        Interval band = result.band(result.horizon());
        List<Object> cells =
            new ArrayList<>(
                List.of(
                    result.scenario(),
                    result.method(),
                    result.times().size(),
                    result.horizon(),
                    result.rejected(),
                    band.lower(),
                    band.upper(),
                    result.median().isPresent() ? result.median().getAsLong() : "",
                    Math.round(result.typicalRows()),
                    result.coverageText()));
        if (ratios.exist()) {
          OptionalDouble ratio = ratios.of(result);
          cells.add(ratio.isPresent() ? ratio.getAsDouble() : "");
        }
        summary.write(cells);
        for (int run = 0; run < result.times().size(); run++) {
          runs.write(
              List.of(
                  result.scenario(),
                  result.method(),
                  run + 1,
                  result.times().get(run) > 0 ? result.times().get(run) : ""));
        }
      }
    }
    try {
      plot(results, folder);
    } catch (UnsatisfiedLinkError | InternalError | NoClassDefFoundError noFonts) {
      throw new IOException(
          "the CSV files are written, but plots need a Java runtime with fonts: install fontconfig"
              + " and any font",
          noFonts);
    }
  }

  private static void plot(List<Result> results, Path folder) throws IOException {
    List<String> methods = results.stream().map(Result::method).distinct().toList();
    List<XYChart> charts = new ArrayList<>();
    for (String scenario : results.stream().map(Result::scenario).distinct().toList()) {
      XYChart chart =
          new XYChartBuilder()
              .width(520)
              .height(340 + 8 * methods.size())
              .title(scenario)
              .xAxisTitle("rows")
              .yAxisTitle("share of runs rejected")
              .build();
      chart
          .getStyler()
          .setYAxisMin(0.0)
          .setYAxisMax(1.0)
          .setPlotGridLinesColor(new Color(0xEEEEEE))
          .setXAxisMaxLabelCount(6);
      chart
          .getStyler()
          .setChartBackgroundColor(Color.WHITE)
          .setLegendBorderColor(Color.WHITE)
          .setLegendPosition(Styler.LegendPosition.OutsideS)
          .setLegendPadding(2)
          .setLegendFont(new Font(Font.SANS_SERIF, Font.PLAIN, 11));
      results.stream()
          .filter(result -> result.scenario().equals(scenario))
          .forEach(
              result ->
                  draw(chart, result, COLOURS[methods.indexOf(result.method()) % COLOURS.length]));
      BitmapEncoder.saveBitmap(
          chart,
          folder.resolve("plot-" + scenario.replaceAll("[^\\w.-]+", "_") + ".png").toString(),
          BitmapEncoder.BitmapFormat.PNG);
      charts.add(chart);
    }
    int columns = Math.min(3, charts.size());
    XYChart first = charts.get(0);
    var sheet =
        new BufferedImage(
            columns * first.getWidth(),
            (charts.size() + columns - 1) / columns * first.getHeight(),
            BufferedImage.TYPE_INT_ARGB);
    for (int i = 0; i < charts.size(); i++) {
      sheet
          .getGraphics()
          .drawImage(
              BitmapEncoder.getBufferedImage(charts.get(i)),
              i % columns * first.getWidth(),
              i / columns * first.getHeight(),
              null);
    }
    ImageIO.write(sheet, "png", folder.resolve("all.png").toFile());
  }

  private static void draw(XYChart chart, Result result, int colour) {
    double[] times =
        IntStream.rangeClosed(0, POINTS)
            .mapToDouble(i -> (double) result.horizon() * i / POINTS)
            .toArray();
    // The band is one polygon: out along its upper edge, and back along its lower.
    double[] around =
        IntStream.range(0, 2 * times.length)
            .mapToDouble(i -> times[Math.min(i, 2 * times.length - 1 - i)])
            .toArray();
    double[] edges =
        IntStream.range(0, around.length)
            .mapToDouble(
                i ->
                    i < times.length
                        ? result.band((long) around[i]).upper()
                        : result.band((long) around[i]).lower())
            .toArray();
    XYSeries band = chart.addSeries(result.method() + " band", around, edges);
    band.setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.PolygonArea)
        .setMarker(SeriesMarkers.NONE)
        .setLineStyle(SeriesLines.NONE)
        .setFillColor(new Color(0x30000000 | colour, true))
        .setShowInLegend(false);
    chart
        .addSeries(
            result.method(),
            times,
            Arrays.stream(times).map(t -> result.rejectedBy((long) t)).toArray())
        .setMarker(SeriesMarkers.NONE)
        .setLineStyle(SeriesLines.SOLID)
        .setLineColor(new Color(colour));
  }
}
