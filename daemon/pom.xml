<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.pathseal</groupId>
    <artifactId>pathseal</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>daemon</artifactId>
  <description>Configuration, wiring, control socket and HTTP.</description>

  <properties>
    <!-- These tests spend much of their time waiting for timers, and nothing else can be built meanwhile. -->
    <forkCount>2</forkCount>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>rpki</artifactId>
    </dependency>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>drafts</artifactId>
    </dependency>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>telemetry</artifactId>
    </dependency>
    <dependency>
      <groupId>com.typesafe</groupId>
      <artifactId>config</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>bgp-core</artifactId>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-api</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
