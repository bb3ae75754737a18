package dev.gaavi.job.monitors;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gaavi.definition.Wording;
import dev.gaavi.event.Event;
import dev.gaavi.event.Problem;
import dev.gaavi.event.Warning;
import dev.gaavi.format.DeadLetter;
import dev.gaavi.format.EventJson;
import dev.gaavi.format.Json;
import dev.gaavi.format.Position;
import dev.gaavi.job.records.Incoming;
import dev.gaavi.job.records.Outgoing;
import java.util.EnumMap;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Sends events and dead letters downstream, and counts them. Metric labels come only from enums.
 */
final class Emitter {
  private final Output<StreamRecord<Outgoing>> output;
  private final String topic;
  private final int letterBytes;
  private final Counter rejections;
  private final Map<Warning.Code, Counter> warnings = new EnumMap<>(Warning.Code.class);
  private final Map<Problem.Reason, Counter> deadLetters = new EnumMap<>(Problem.Reason.class);

  Emitter(
      Output<StreamRecord<Outgoing>> output, MetricGroup metrics, String topic, int letterBytes) {
    this.topic = topic;
    this.output = output;
    this.letterBytes = letterBytes;
    rejections = metrics.counter("rejections");
    for (Warning.Code code : Warning.Code.values()) {
      warnings.put(code, metrics.addGroup("code", Wording.key(code)).counter("warnings"));
    }
    for (Problem.Reason reason : Problem.Reason.values()) {
      deadLetters.put(
          reason, metrics.addGroup("reason", Wording.key(reason)).counter("dead_letters"));
    }
  }

  void event(Event event, @Nullable Position position) {
    ObjectNode json = EventJson.of(event, position);
    output.collect(
        new StreamRecord<>(
            new Outgoing(
                event.type(), event.experiment(), json.get("id").asText(), Json.line(json))));
    if (event instanceof Warning warning) {
      requireNonNull(warnings.get(warning.code())).inc();
    } else if (event.type().equals("rejection")) {
      rejections.inc();
    }
  }

  void deadLetter(Incoming record, Problem problem) {
    ObjectNode position =
        Json.object()
            .put("topic", topic)
            .put("partition", record.partition())
            .put("offset", record.offset());
    String json =
        Json.line(
            DeadLetter.of(
                problem, record.experiment(), position, record.key(), record.value(), letterBytes));
    output.collect(
        new StreamRecord<>(
            new Outgoing(
                Outgoing.DEAD_LETTER,
                record.experiment(),
                topic + "-" + record.partition() + "-" + record.offset(),
                json)));
    requireNonNull(deadLetters.get(problem.reason())).inc();
  }
}
