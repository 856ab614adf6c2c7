<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.pathseal</groupId>
    <artifactId>pathseal</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>rpki</artifactId>
  <description>The relying party: signed objects, repositories and trust anchors.</description>

  <dependencies>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>rtr</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
    </dependency>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>bgp-core</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
