package cellswarm_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

// TestTheReadmesCommandsWork types them into a shell, in a copy of the checkout. It leaves out the command that is
// running it, and the one for Docker, which has a test of its own.
func TestTheReadmesCommandsWork(t *testing.T) {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("builds the program, and needs a POSIX shell")
	}
	readme, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	script := "set -ex\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(readme), -1) {
		for line := range strings.Lines(block[1]) {
			if !strings.HasPrefix(line, "go test") && !strings.Contains(line, "docker compose") {
				script += line
			}
		}
	}
	checkout, bin := t.TempDir(), t.TempDir()
	copyCheckout(t, checkout)
	shell := exec.CommandContext(t.Context(), "sh", "-c", script)
	shell.Dir, shell.Env = checkout, append(os.Environ(), "GOBIN="+bin, "PATH="+bin+":"+os.Getenv("PATH"), "CELLSWARM_TIME=0.5s")
	if output, err := shell.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, pattern := range []string{"results/*/report.html", "monday/result.json", "plan.xlsx"} {
		if found, _ := filepath.Glob(filepath.Join(checkout, pattern)); len(found) == 0 {
			t.Errorf("the commands made no %s", pattern)
		}
	}
}

func copyCheckout(t *testing.T, to string) {
	t.Helper()
	sources, err := filepath.Glob("*.go")
	if err != nil {
		t.Fatal(err)
	}
	sources = append(sources, "go.mod", "go.sum", "cmd", "config", "coordinator", "examples", "internal", "island", "migration", "result", "shop", "worker")
	if output, err := exec.CommandContext(t.Context(), "cp", append(append([]string{"-R"}, sources...), to)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	pages, err := filepath.Glob("*/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, "README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range regexp.MustCompile(`\]\(([^:)#]+)(#[^)]*)?\)`).FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
