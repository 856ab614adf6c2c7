package org.pathseal.daemon;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ConfiguratorRank;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.function.Function;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.Text;
import org.slf4j.LoggerFactory;

/** One line an event, on standard error. Logback finds this as a service, which spares commands its XML parser. */
@ConfiguratorRank(ConfiguratorRank.CUSTOM_TOP_PRIORITY)
public final class Logging extends ContextAwareBase implements Configurator {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);
    private static final int QUEUED_LINES = 8192;

    /** Until a daemon says otherwise, only warnings are shown, worded as a command's. */
    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        install(loggers, lines(loggers, event -> "pathseal: warning: " + event.getFormattedMessage()), Level.WARN);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** Lines are queued, and dropped if nobody reads them, so that a stuck log never stops a session. */
    public static void startDaemonLog() {
        LoggerContext loggers = loggers();
        AsyncAppender queue = new AsyncAppender();
        queue.setContext(loggers);
        queue.setQueueSize(QUEUED_LINES);
        queue.setDiscardingThreshold(0);
        queue.setNeverBlock(true);
        queue.addAppender(lines(
                loggers,
                event -> TIME.format(event.getInstant()) + " " + String.format("%-5s", event.getLevel()) + " "
                        + event.getFormattedMessage()));
        queue.start();
        install(loggers, queue, Level.WARN);
    }

    public static void setLevel(Settings.Log level) {
        loggers().getLogger("org.pathseal").setLevel(Level.toLevel(level.name()));
    }

    /** Writes out what is queued. Nothing is logged afterwards. */
    public static void stop() {
        loggers().getLogger(org.slf4j.Logger.ROOT_LOGGER_NAME).detachAndStopAllAppenders();
    }

    private static LoggerContext loggers() {
        return (LoggerContext) LoggerFactory.getILoggerFactory();
    }

    private static void install(LoggerContext loggers, Appender<ILoggingEvent> appender, Level level) {
        ch.qos.logback.classic.Logger root = loggers.getLogger(org.slf4j.Logger.ROOT_LOGGER_NAME);
        root.detachAndStopAllAppenders();
        root.addAppender(appender);
        root.setLevel(level);
    }

    private static Appender<ILoggingEvent> lines(LoggerContext loggers, Function<ILoggingEvent, String> format) {
        Appender<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                // Only our own bugs come with a trace.
                String trace =
                        event.getThrowableProxy() == null ? "" : ThrowableProxyUtil.asString(event.getThrowableProxy());
                System.err.print(Text.printable(format.apply(event)) + "\n" + trace);
            }
        };
        appender.setContext(loggers);
        appender.start();
        return appender;
    }
}
