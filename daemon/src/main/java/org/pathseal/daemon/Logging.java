package org.pathseal.daemon;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ConfiguratorRank;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.util.function.Function;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import org.slf4j.LoggerFactory;

/** One line an event, on standard error. Logback finds this as a service, which spares commands its XML parser. */
@ConfiguratorRank(ConfiguratorRank.CUSTOM_TOP_PRIORITY)
public final class Logging extends ContextAwareBase implements Configurator {

    private static final int QUEUED_LINES = 8192;
    private static final LogLimiter LIMITER = new LogLimiter(System::nanoTime);
    private static volatile Settings.Format format = Settings.Format.TEXT;

    /** Until a daemon says otherwise, only warnings are shown, worded as a command's. */
    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        install(
                loggers,
                lines(
                        loggers,
                        event -> Text.printable("pathseal: warning: " + event.getFormattedMessage())
                                + (event.getThrowableProxy() == null
                                        ? ""
                                        : "\n" + ThrowableProxyUtil.asString(event.getThrowableProxy()))),
                Level.WARN);
        // Where no interface is up, Netty warns with a trace while it looks for a loopback address that we never use.
        loggers.getLogger("io.netty.util.NetUtilInitializations").setLevel(Level.ERROR);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** Lines are queued, and dropped if nobody reads them, so that a stuck log never stops a session. */
    public static void startDaemonLog() {
        LoggerContext loggers = loggers();
        AsyncAppender queue = new AsyncAppender() {
            @Override
            protected void append(ILoggingEvent event) {
                long leftOut =
                        LIMITER.admit(event.getMessage().contains("{}") ? event.getMessage() : event.getLoggerName());
                if (leftOut > 0) {
                    super.append(summary(leftOut, event));
                }
                if (leftOut >= 0) {
                    super.append(event);
                }
            }
        };
        queue.setContext(loggers);
        queue.setQueueSize(QUEUED_LINES);
        queue.setDiscardingThreshold(0);
        queue.setNeverBlock(true);
        queue.addAppender(lines(loggers, event -> LogLine.of(event, format)));
        queue.start();
        install(loggers, queue, Level.WARN);
    }

    private static ILoggingEvent summary(long leftOut, ILoggingEvent next) {
        return new LoggingEvent(
                Logging.class.getName(),
                loggers().getLogger(next.getLoggerName()),
                Level.WARN,
                "{} left out, by log.rate-limit",
                null,
                new Object[] {Plural.of(leftOut, "line like the next was", "lines like the next were")});
    }

    static void configure(Settings.Log log) {
        setLevel(log.level());
        format = log.format();
        LIMITER.setRate(log.rateLimit());
    }

    /** How many lines {@code log.rate-limit} has kept out of the log. */
    static long leftOut() {
        return LIMITER.total();
    }

    public static void setLevel(Settings.Level level) {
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
                System.err.print(format.apply(event) + "\n");
            }
        };
        appender.setContext(loggers);
        appender.start();
        return appender;
    }
}
