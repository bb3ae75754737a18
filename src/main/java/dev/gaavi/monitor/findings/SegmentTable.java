package dev.gaavi.monitor.findings;

import dev.gaavi.definition.Spelling;
import dev.gaavi.learn.Layout;
import dev.gaavi.monitor.intake.Observation;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import dev.gaavi.state.Stateful;
import dev.gaavi.stats.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Scores totalled along each feature. Numbers are cut at the octiles of the first rows, which are
 * held until then.
 */
public final class SegmentTable implements Stateful {
  private static final int SAMPLE = 128;
  private static final int RANGES = 8;
  private static final int MOST_VALUES = 256;

  private final int numeric;
  private final double[] edges;
  // For each number: its ranges, and then the rows that lack it.
  private final SegmentCell[] ranges;
  private final List<Map<String, SegmentCell>> values = new ArrayList<>();
  private final SegmentCell all = new SegmentCell();
  private double[] held = new double[0];

  public SegmentTable(Layout layout) {
    numeric = layout.numeric();
    edges = new double[numeric * RANGES];
    ranges = new SegmentCell[numeric * (RANGES + 1)];
    Arrays.setAll(ranges, i -> new SegmentCell());
    for (int j = 0; j < layout.categorical(); j++) {
      values.add(new LinkedHashMap<>());
    }
  }

  public void add(Observation observation, double score, double f) {
    for (int j = 0; j < values.size(); j++) {
      Map<String, SegmentCell> known = values.get(j);
      SegmentCell cell = known.get(observation.categories[j]);
      if (cell == null && known.size() < MOST_VALUES) {
        cell = new SegmentCell();
        cell.written =
            observation.categories[j].isEmpty() ? "" : Spelling.identifier(observation.written[j]);
        known.put(observation.categories[j], cell);
      }
      if (cell != null) {
        cell.add(score, f);
      }
    }
    all.add(score, f);
    if (all.count > SAMPLE) {
      place(observation.numbers, 0, score, f);
      return;
    }
    int start = held.length;
    held = Arrays.copyOf(held, start + numeric + 2);
    System.arraycopy(observation.numbers, 0, held, start, numeric);
    held[start + numeric] = score;
    held[start + numeric + 1] = f;
    if (all.count == SAMPLE) {
      cut();
    }
  }

  private void cut() {
    int stride = numeric + 2;
    for (int j = 0; j < numeric; j++) {
      int feature = j;
      double[] sorted =
          IntStream.range(0, held.length / stride)
              .mapToDouble(row -> held[row * stride + feature])
              .filter(Double::isFinite)
              .sorted()
              .toArray();
      for (int i = 0; sorted.length > 0 && i < RANGES - 1; i++) {
        edges[j * RANGES + i] = sorted[(i + 1) * sorted.length / RANGES];
      }
    }
    for (int start = 0; start < held.length; start += stride) {
      place(held, start, held[start + numeric], held[start + numeric + 1]);
    }
    held = new double[0];
  }

  private void place(double[] numbers, int start, double score, double f) {
    for (int j = 0; j < numeric; j++) {
      double value = numbers[start + j];
      int base = j * RANGES;
      int range = RANGES;
      if (!Double.isNaN(value)) {
        range = 4 * Numbers.below(edges[base + 3], value);
        range += 2 * Numbers.below(edges[base + range + 1], value);
        range += Numbers.below(edges[base + range], value);
        // A value that fills several octiles takes the second, apart from the rarer values below
        // it.
        range +=
            edges[base + Math.min(range + 1, RANGES - 1)] == value && range < RANGES - 2 ? 1 : 0;
      }
      SegmentCell cell = ranges[j * (RANGES + 1) + range];
      cell.add(score, f);
      cell.cover(value);
    }
  }

  SegmentCell all() {
    return all;
  }

  /** For each feature, every value or unbroken range that could be named. */
  List<List<SegmentCell>> candidates() {
    if (held.length > 0) {
      SegmentTable copy =
          StateReader.restore(
              new SegmentTable(new Layout(numeric, values.size())), StateWriter.save(this));
      copy.cut();
      return copy.candidates();
    }
    List<List<SegmentCell>> features = new ArrayList<>();
    for (int j = 0; j < numeric; j++) {
      int first = j * (RANGES + 1);
      List<SegmentCell> cells = new ArrayList<>(List.of(ranges[first + RANGES]));
      for (int from = 0; from < RANGES; from++) {
        var sum = new SegmentCell();
        for (int to = from; to < RANGES; to++) {
          sum = sum.plus(ranges[first + to]);
          cells.add(sum);
        }
      }
      features.add(cells);
    }
    values.forEach(known -> features.add(List.copyOf(known.values())));
    return features;
  }

  @Override
  public void sync(StateChannel channel) {
    all.sync(channel);
    held = channel.resized(held);
    channel.sync(edges);
    channel.syncAll(ranges);
    values.forEach(known -> channel.sync(known, SegmentCell::new));
  }
}
