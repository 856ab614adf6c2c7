<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.pathseal</groupId>
    <artifactId>pathseal</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>bgpsec</artifactId>
  <description>BGPsec signatures (RFC 8205, RFC 8608).</description>

  <properties>
    <corretto.platform>linux-x86_64</corretto.platform>
    <pathseal.noRelease/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>software.amazon.cryptools</groupId>
      <artifactId>AmazonCorrettoCryptoProvider</artifactId>
      <version>2.5.0</version>
      <classifier>${corretto.platform}</classifier>
    </dependency>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>bgp-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
    </dependency>
    <dependency>
      <groupId>org.pathseal</groupId>
      <artifactId>bgp-core</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- An incubator module needs source and target instead of release, and always draws a warning. So the one class
           that uses it is compiled apart, and the rest stays under -Werror. -->
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <excludes>
                <exclude>**/VectorField.java</exclude>
              </excludes>
            </configuration>
          </execution>
          <execution>
            <id>vector</id>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <includes>
                <include>**/VectorField.java</include>
              </includes>
              <release>${pathseal.noRelease}</release>
              <source>17</source>
              <target>17</target>
              <compilerArgs>
                <arg>--add-modules=jdk.incubator.vector</arg>
                <arg>-Xlint:all,-processing,-options</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
                <arg>${pathseal.errorProne}</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>${pathseal.testJvm} ${pathseal.testLocale} --add-modules=jdk.incubator.vector -XX:+DisplayVMOutputToStderr</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>arm</id>
      <activation>
        <os>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <corretto.platform>linux-aarch_64</corretto.platform>
      </properties>
    </profile>
  </profiles>
</project>
