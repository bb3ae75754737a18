package dev.gaavi.monitor.intake;

import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.Map;
import java.util.TreeMap;

/**
 * The currency that each field was first written in. Amounts in another cannot be added to those.
 */
public final class Currencies implements Stateful {
  private final Map<String, String> first = new TreeMap<>();

  public void require(Field field) throws UnusableRecord {
    String currency = field.row().currency(field.slot());
    String known = currency.isEmpty() ? null : first.putIfAbsent(field.name(), currency);
    if (known != null && !known.equals(currency)) {
      throw new UnusableRecord(
          Problem.Reason.MIXED_CURRENCIES,
          "'"
              + field.name()
              + "' mixes currencies, "
              + known
              + " and "
              + currency
              + "; convert them to one, or use where to test each by itself");
    }
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(first, () -> "", channel::sync);
  }
}
