asyncapi: 3.0.0
info:
  title: gaavi
  version: 0.1.0
  description: Every record is keyed by experiment. Read events and dead letters with isolation.level=read_committed.
defaultContentType: application/json
servers:
  sandbox: {host: "127.0.0.1:9092", protocol: kafka}
channels:
  observations:
    address: gaavi-observations
    messages:
      observation:
        summary: One object in your own shape, as JSON or Smile, or as Avro, Protobuf or JSON Schema in Confluent's framing.
        payload: {type: object, properties: {experiment: {type: string}}}
  definitions:
    address: gaavi-experiments
    description: A compacted topic. A tombstone ends the experiment.
    messages:
      definition:
        payload: {$ref: definitions.schema.json}
  events:
    address: gaavi-events
    messages:
      event:
        headers: {$ref: "#/components/schemas/cloudEventHeaders"}
        payload: {$ref: event.schema.json}
  deadLetters:
    address: gaavi-dead-letters
    messages:
      deadLetter:
        headers: {$ref: "#/components/schemas/cloudEventHeaders"}
        payload: {$ref: dead-letter.schema.json}
operations:
  receiveObservations: {action: receive, channel: {$ref: "#/channels/observations"}}
  receiveDefinitions: {action: receive, channel: {$ref: "#/channels/definitions"}}
  sendEvents: {action: send, channel: {$ref: "#/channels/events"}}
  sendDeadLetters: {action: send, channel: {$ref: "#/channels/deadLetters"}}
components:
  schemas:
    cloudEventHeaders:
      type: object
      required: [ce_specversion, ce_id, ce_source, ce_type, content-type]
      properties:
        ce_specversion: {const: "1.0"}
        ce_id: {type: string}
        ce_source: {type: string, pattern: "^/gaavi/"}
        ce_type: {enum: [dev.gaavi.bound, dev.gaavi.rejection, dev.gaavi.resolved, dev.gaavi.settled, dev.gaavi.warning, dev.gaavi.dead_letter]}
        ce_subject: {type: string, description: The experiment.}
        content-type: {const: application/json}
