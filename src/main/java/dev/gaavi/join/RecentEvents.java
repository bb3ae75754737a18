package dev.gaavi.join;

import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.ArrayList;
import java.util.List;

/**
 * A unit's latest events of one measure, for fields with {@code before}. Past a limit the
 * neighbours that are closest in time merge, which can only blur the far edge of a look back.
 */
final class RecentEvents implements Stateful {
  static final int MOST = 256;

  private static final class Moment implements Stateful {
    long first;
    long last;
    Gathered gathered = new Gathered();

    @Override
    public void sync(StateChannel channel) {
      first = channel.sync(first);
      last = first + channel.sync(last - first);
      gathered.sync(channel);
    }
  }

  private final List<Moment> moments = new ArrayList<>();

  void add(UnitEvent.Contribution event) {
    var moment = new Moment();
    moment.first = event.time();
    moment.last = event.time();
    moment.gathered = Gathered.of(event);
    moments.add(moment);
    if (moments.size() > MOST) {
      int closest = 0;
      for (int i = 1; i < MOST; i++) {
        closest = span(i) < span(closest) ? i : closest;
      }
      Moment later = moments.remove(closest + 1);
      moments.get(closest).last = later.last;
      moments.get(closest).gathered.add(later.gathered);
    }
  }

  private long span(int place) {
    return moments.get(place + 1).last - moments.get(place).first;
  }

  /** Adds those from this time on. */
  void gather(long from, Gathered into) {
    for (Moment moment : moments) {
      if (moment.last >= from) {
        into.add(moment.gathered);
      }
    }
  }

  void forgetBefore(long time) {
    while (!moments.isEmpty() && moments.get(0).last < time) {
      moments.remove(0);
    }
  }

  boolean isEmpty() {
    return moments.isEmpty();
  }

  long latest() {
    return moments.get(moments.size() - 1).last;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(moments, Moment::new);
  }
}
