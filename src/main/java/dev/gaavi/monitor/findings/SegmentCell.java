package dev.gaavi.monitor.findings;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;

/** Running totals of the terms in one value or range of a feature. */
final class SegmentCell implements Stateful {
  long count;
  long scored;
  double scores;
  double nulls;
  double least = Double.POSITIVE_INFINITY;
  double greatest = Double.NEGATIVE_INFINITY;
  String written = "";

  /** A score of NaN counts the term and nothing else. */
  void add(double score, double f) {
    count++;
    if (!Double.isNaN(score)) {
      scored++;
      scores += score;
      nulls += f;
    }
  }

  void cover(double value) {
    if (value < least) {
      least = value;
    }
    if (value > greatest) {
      greatest = value;
    }
  }

  SegmentCell plus(SegmentCell other) {
    var sum = new SegmentCell();
    sum.count = count + other.count;
    sum.scored = scored + other.scored;
    sum.scores = scores + other.scores;
    sum.nulls = nulls + other.nulls;
    sum.least = Math.min(least, other.least);
    sum.greatest = Math.max(greatest, other.greatest);
    return sum;
  }

  @Override
  public void sync(StateChannel channel) {
    count = channel.sync(count);
    if (count > 0) {
      scored = channel.sync(scored);
      scores = channel.sync(scores);
      nulls = channel.sync(nulls);
      least = channel.sync(least);
      greatest = channel.sync(greatest);
      written = channel.sync(written);
    }
  }
}
