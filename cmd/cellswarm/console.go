package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

type logFlags struct{ format, level string }

func addLogFlags(cmd *cobra.Command) *logFlags {
	f := new(logFlags)
	cmd.Flags().StringVar(&f.format, "log-format", "text", "text or json")
	cmd.Flags().StringVar(&f.level, "log-level", "info", "debug, info, warn or error; from warn up there is no progress either")
	offer(cmd, "log-format", "text", "json")
	offer(cmd, "log-level", "debug", "info", "warn", "error")
	return f
}

// A console shares stderr between the log and, on a terminal, a bar that stays on the last line.
type console struct {
	log *slog.Logger
	// columns is 0 where there can be no bar.
	columns func() int
	// input and warnings keep what was said of the input, for the result.
	input, warnings []string

	mutex sync.Mutex
	out   io.Writer
	bar   string
}

// console opens the log. Stamped lines begin with the time, as suits a process that runs for days.
func (f *logFlags) console(cmd *cobra.Command, stamped bool) (*console, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.level)) != nil {
		return nil, fault.Input("log-level %q is unknown: use debug, info, warn or error", f.level)
	}
	c := &console{out: cmd.ErrOrStderr(), columns: func() int { return 0 }}
	switch f.format {
	case "json":
		c.log = slog.New(slog.NewJSONHandler(c, &slog.HandlerOptions{Level: level}))
	case "text":
		c.log = slog.New(plainHandler{out: c, level: level, stamped: stamped})
		if file, ok := c.out.(*os.File); ok && level <= slog.LevelInfo && os.Getenv("TERM") != "dumb" {
			c.columns = func() int { width, _, _ := term.GetSize(int(file.Fd())); return width }
		}
	default:
		return nil, fault.Input("log-format %q is unknown: use text or json", f.format)
	}
	return c, nil
}

// Write puts a line of the log above the bar.
func (c *console) Write(line []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	_, err := fmt.Fprintf(c.out, "%s%s%s", c.eraser(), line, c.bar)
	return len(line), err
}

// draw replaces the bar. The empty one removes it.
func (c *console) draw(bar string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	fmt.Fprint(c.out, c.eraser()+bar)
	c.bar = bar
}

// eraser uses no escape sequence, which an older Windows console would print.
func (c *console) eraser() string {
	if c.bar == "" {
		return ""
	}
	return "\r" + strings.Repeat(" ", len(c.bar)+len("^C")) + "\r"
}

// plainHandler writes a log for people: the message first, and then its values.
type plainHandler struct {
	out     io.Writer
	level   slog.Level
	stamped bool
	attrs   []slog.Attr
}

func (h plainHandler) Enabled(_ context.Context, level slog.Level) bool { return level >= h.level }
func (h plainHandler) WithGroup(string) slog.Handler                    { return h }

func (h plainHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	h.attrs = slices.Concat(h.attrs, attrs)
	return h
}

func (h plainHandler) Handle(_ context.Context, record slog.Record) error {
	line := map[slog.Level]string{slog.LevelWarn: "warning: ", slog.LevelError: "error: "}[record.Level] + printable(record.Message)
	if h.stamped {
		line = record.Time.Format(time.DateTime) + " " + line
	}
	record = record.Clone()
	record.AddAttrs(h.attrs...)
	gap := "  "
	for attr := range record.Attrs {
		value := attr.Value.String()
		if attr.Value.Kind() == slog.KindFloat64 {
			value = number(attr.Value.Float64())
		} else if value == "" || strings.ContainsFunc(value, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }) {
			value = strconv.Quote(value)
		}
		line, gap = line+gap+attr.Key+"="+value, " "
	}
	_, err := fmt.Fprintln(h.out, line)
	return err
}

func number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// printable keeps users' text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
