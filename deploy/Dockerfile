# From the repository's root: docker build -f deploy/Dockerfile -t gaavi:0.1.0 .
FROM eclipse-temurin:17-jdk AS build
WORKDIR /source
COPY . .
RUN ./mvnw --batch-mode --no-transfer-progress -Dmaven.test.skip=true package \
    && mkdir /archive && tar -xzf target/gaavi-*.tar.gz -C /archive --strip-components=1

# The command line, for feeds and for `gaavi watch`: add --target cli.
FROM eclipse-temurin:17-jre AS cli
COPY --from=build /archive /opt/gaavi
USER 9999
ENTRYPOINT ["/opt/gaavi/bin/gaavi"]

FROM flink:2.2.1-java17 AS job
COPY --from=build --chown=flink:flink /archive/gaavi-job.jar /opt/flink/usrlib/gaavi-job.jar
# A named volume takes its owner from the image, and Flink does not run as root.
USER root
RUN install -d -o flink -g flink /state
USER flink
