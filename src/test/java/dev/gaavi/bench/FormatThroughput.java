package dev.gaavi.bench;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.sun.management.OperatingSystemMXBean;
import dev.gaavi.definition.Wording;
import dev.gaavi.format.Json;
import dev.gaavi.format.protobuf.ProtoFiles;
import dev.gaavi.job.JobMain;
import dev.gaavi.kafka.Connection;
import dev.gaavi.kafka.JobConfig;
import dev.gaavi.kafka.Publisher;
import dev.gaavi.kafka.RegistrySettings;
import dev.gaavi.kafka.Topics;
import dev.gaavi.sandbox.Broker;
import dev.gaavi.support.Apicurio;
import dev.gaavi.support.Framed;
import dev.gaavi.support.TestTopics;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** The real job on the same rows as JSON, Avro and Protobuf, with a real registry. */
final class FormatThroughput {
  private static final List<String> FORMATS = List.of("json", "avro", "protobuf");
  private static final int ROUNDS = 3;

  private FormatThroughput() {}

  static void run(Testbed testbed, String name, int experiments, long records) throws Exception {
    try (var registry = new Apicurio(testbed.folder)) {
      publish(testbed, registry, experiments, records);
      Connection kafka = testbed.kafka.with(RegistrySettings.at(registry.url()));
      double[][] rates = new double[FORMATS.size()][ROUNDS];
      double[][] costs = new double[FORMATS.size()][ROUNDS];
      var system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
      // The machine's speed drifts, so the formats take turns.
      for (int round = 0; round < ROUNDS; round++) {
        for (int f = 0; f < FORMATS.size(); f++) {
          JobConfig config =
              testbed.config(
                  kafka,
                  topics(FORMATS.get(f)),
                  Workload.definitions(10, ""),
                  Throughput.flink(false));
          long before = system.getProcessCpuTime();
          rates[f][round] =
              Throughput.rate(config, environment -> JobMain.build(environment, config), records);
          costs[f][round] = (system.getProcessCpuTime() - before) / 1e3 / records;
          if (!new TestTopics(kafka, config.topics())
              .records(config.topics().deadLetters())
              .isEmpty()) {
            throw new IllegalStateException("the job refused records of " + FORMATS.get(f));
          }
        }
      }
      var median = new Median();
      for (int f = 0; f < FORMATS.size(); f++) {
        System.out.printf(
            "%-12s %-22s %,12.0f   %.2f of JSON's rate, %.2f CPU microseconds a record (rounds:"
                + " %s)%n",
            name,
            FORMATS.get(f),
            median.evaluate(rates[f]),
            median.evaluate(rates[f]) / median.evaluate(rates[0]),
            median.evaluate(costs[f]),
            Arrays.stream(costs[f]).mapToObj(Wording::rough).collect(joining(", ")));
      }
    }
  }

  private static Topics topics(String format) {
    return new Topics(
        format, format + "-events", format + "-dead-letters", format + "-experiments");
  }

  private static void publish(Testbed testbed, Apicurio registry, int experiments, long records)
      throws Exception {
    SchemaBuilder.FieldAssembler<Schema> fields =
        SchemaBuilder.record("Row")
            .fields()
            .requiredString("experiment")
            .requiredLong("user")
            .requiredString("variant");
    var proto =
        new StringBuilder(
            "syntax = \"proto3\"; message Row { string experiment = 1; int64 user = 2; string"
                + " variant = 3;");
    for (int j = 0; j < 10; j++) {
      fields = fields.requiredDouble("x" + j);
      proto.append(" double x").append(j).append(" = ").append(4 + j).append(';');
    }
    Schema avro = fields.requiredInt("y").endRecord();
    String protoText = proto.append(" int32 y = 14; }").toString();
    Descriptor protobuf = ProtoFiles.link(protoText, Map.of()).getMessageTypes().get(0);
    byte[] avroId = Framed.id(registry.register("avro", "AVRO", avro.toString()));
    byte[] protobufId = Framed.id(registry.register("protobuf", "PROTOBUF", protoText));
    for (String format : FORMATS) {
      Broker.createTopics(testbed.kafka, topics(format), 4);
    }
    var random = new SplittableRandom(1);
    try (var publisher = new Publisher(testbed.kafka)) {
      for (long i = 0; i < records; i++) {
        String key = "e" + i % experiments;
        byte[] json = Workload.record(random, i, experiments);
        JsonNode row = Json.MAPPER.readTree(json);
        publisher.send("json", key, json);
        publisher.send("avro", key, Framed.concat(avroId, Framed.avroRow(avro, row)));
        publisher.send(
            "protobuf",
            key,
            Framed.concat(protobufId, Framed.first(), Framed.protobufRow(protobuf, row)));
      }
    }
  }
}
