kafka:
  bootstrap.servers: kafka:19092
checkpoints: {dir: "file:///state/checkpoints", interval: 5s}
parallelism: 2
flink:
  execution.checkpointing.savepoint-dir: file:///state/savepoints
