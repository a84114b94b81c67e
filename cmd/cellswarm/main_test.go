package main

import (
	"bytes"
	"errors"
	"io"
	"log/slog"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/coordinator"
)

func TestExitStatuses(t *testing.T) {
	for line, want := range map[string]int{
		"--version": 0, "nonsense": 2, "solve": 2, "solve --nonsense": 2, "solve missing.json": 2,
		"solve x --config missing.yaml": 2, "fail": 1, "panic": 1,
	} {
		root := newRootCommand()
		root.AddCommand(
			&cobra.Command{Use: "fail", RunE: func(*cobra.Command, []string) error { return errors.New("\x1b[2Jno") }},
			&cobra.Command{Use: "panic", RunE: func(*cobra.Command, []string) error { panic("no") }})
		root.SetArgs(strings.Fields(line))
		root.SetOut(io.Discard)
		var stderr strings.Builder
		if got := run(root, &stderr); got != want || (want == 0) != (stderr.Len() == 0) || strings.Contains(stderr.String(), "\x1b") {
			t.Errorf("%s: status %d, want %d; it says %q", line, got, want, stderr.String())
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for commands := []*cobra.Command{newRootCommand()}; len(commands) > 0; commands = append(commands[1:], commands[0].Commands()...) {
		if cmd := commands[0]; !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
	}
}

func TestLogLinesGoAboveTheBar(t *testing.T) {
	var screen bytes.Buffer
	c := &console{out: &screen, columns: func() int { return 80 }}
	c.log = slog.New(plainHandler{out: c})
	showProgress(c)(coordinator.Progress{Fraction: 0.5, Plans: 2, Best: [3]float64{27, 0, 1.5}})
	c.log.Warn("lost", "worker", "a\nb")
	const bar = "[#####-----]  50% 0.0s  2 plans  best 27 / 0 / 1.5"
	if want := bar + "\r" + strings.Repeat(" ", len(bar)+2) + "\rwarning: lost  worker=\"a\\nb\"\n" + bar; screen.String() != want {
		t.Errorf("got %q", screen.String())
	}
}

func TestUnnamedFoldersAreNeverShared(t *testing.T) {
	t.Chdir(t.TempDir())
	seen := map[string]bool{}
	for range 5 {
		f, err := prepareFolder("", "shop.json")
		if err != nil || seen[f.path] {
			t.Fatalf("%v, %v", f, err)
		}
		seen[f.path] = true
	}
}

func TestManualNamesEveryCommandAndFlag(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range newRootCommand().Commands() {
		if cmd.IsAvailableCommand() && !bytes.Contains(manual, []byte("`"+cmd.Name())) {
			t.Errorf("docs/commands.md lacks %s", cmd.Name())
		}
		for _, name := range flagNames(cmd) {
			if !bytes.Contains(manual, []byte("`--"+name+"`")) {
				t.Errorf("docs/commands.md lacks --%s of %s", name, cmd.Name())
			}
		}
	}
}
