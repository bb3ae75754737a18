package dev.gaavi.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.smile.databind.SmileMapper;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.monitor.intake.Row;
import dev.gaavi.support.Rows;
import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordParserTest {
  private final Row row = new Row();
  private final int total = row.slot("basket.total");
  private final RecordParser parser = new RecordParser(row);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'basket':{'total':2}}",
        "{'basket.total':2,'basket':{'total':9}}",
        "{'basket':{'total':9},'basket.total':' 2,0 '}",
        "{'other':[{'basket':{'total':9}}],'basket':{'total':2e0}}"
      })
  void aDottedNameReachesInsideUnlessAFieldHasThatName(String json) throws UnusableRecord {
    parser.parse(json.replace('\'', '"').getBytes(UTF_8));
    assertThat(row.number(total)).isEqualTo(2);
  }

  @Test
  void longIdsKeepEveryDigit() throws UnusableRecord {
    parser.parse("{\"basket.total\":9007199254740993}".getBytes(UTF_8));
    assertThat(row.text(total)).isEqualTo("9007199254740993");
  }

  @Test
  void nestingIsAllowedToSixtyFourLevels() throws UnusableRecord {
    IntFunction<byte[]> nested =
        depth -> ("{\"a\":".repeat(depth) + 1 + "}".repeat(depth)).getBytes(UTF_8);
    parser.parse(nested.apply(64));
    assertThatThrownBy(() -> parser.parse(nested.apply(65)))
        .hasMessageContaining("nested deeper than 64");
  }

  @Property(seed = "1", tries = 2000)
  void damagedRecordsAreRefusedWithoutBeingQuoted(@ForAll long seed, @ForAll boolean smile)
      throws IOException {
    JsonNode record =
        Rows.json("{\"secret\":\"secret\",\"basket\":{\"total\":1.5,\"list\":[1,true,null]}}");
    byte[] bytes = smile ? new SmileMapper().writeValueAsBytes(record) : Rows.bytes(record);
    var random = new SplittableRandom(seed);
    bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    try {
      parser.parse(Arrays.copyOf(bytes, bytes.length - random.nextInt(2)));
    } catch (UnusableRecord refused) {
      assertThat(refused.problem().message()).startsWith("the record").doesNotContain("secret");
    }
  }
}
