package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// release is a product in miniature, whose command prints help as cobra does.
var release = map[string]string{
	"go.mod":       "module example.com/product\n\ngo 1.26\n",
	"shop/shop.go": "package shop\n\ntype Step struct{ Time int }\n\nfunc Load(path string) {}\n\nfunc Save() {}\n",
	"old/old.go":   "package old\n\nconst Unit = 1\n",
	"config/c.go":  "package config\n\ntype Settings struct {\n\tSeed int `mapstructure:\"seed\"`\n}\n",
	"cmd/cellswarm/main.go": `package main

import "os"

const route = "GET /healthz"

func main() {
	text := "Flags:\n  -h, --help   help\n      --topology string   who\n      --json   print\n"
	switch os.Args[1] {
	case "--help":
		text = "Available Commands:\n  solve   Solve\n  check   Check\n"
	case "__completeNoDesc":
		text = "ring\nstar\n:4\n"
	}
	os.Stdout.WriteString(text)
}
`,
}

func checkoutOf(t *testing.T, changes ...string) string {
	dir, change := t.TempDir(), strings.NewReplacer(changes...)
	for name, source := range release {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(change.Replace(source)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestAdditionsPassAndEachKindOfBreakFails(t *testing.T) {
	releases := t.TempDir()
	if check(checkoutOf(t), releases) == nil {
		t.Error("the check passes with nothing to compare")
	}
	if err := record(checkoutOf(t), filepath.Join(releases, "v1")); err != nil {
		t.Fatal(err)
	}
	if record(checkoutOf(t), filepath.Join(releases, "v1")) == nil {
		t.Error("a snapshot was replaced")
	}
	grown := checkoutOf(t, "Time int", "Time, Setup int", `star\n`, `star\ntorus\n`, `Check\n`, `Check\n  replan   Replan\n`)
	if err := check(grown, releases); err != nil {
		t.Error(err)
	}
	var changes, wanted []string
	for want, change := range map[string][2]string{
		"shop.Load: changed":                      {"path string", "path []byte"},
		"shop.Save: removed":                      {"func Save", "func Store"},
		"shop.Step: old is comparable":            {"Time int", "Time int; Options []int"},
		"package example.com/product/old: remove": {"const Unit", "const unit"},
		"command cellswarm check: removed":        {"  check ", "  verify "},
		"flag cellswarm solve --json: removed":    {"--json ", "--json string "},
		"flag cellswarm solve -h: removed":        {"-h, ", "    "},
		"choice --topology star: removed":         {`star\n`, ""},
		"key seed for config.Settings.Seed":       {`"seed"`, `"random-seed"`},
		"route GET /healthz: removed":             {"/healthz", "/health"},
	} {
		changes, wanted = append(changes, change[:]...), append(wanted, want)
	}
	err := check(checkoutOf(t, changes...), releases)
	for _, want := range wanted {
		if err == nil || !strings.Contains(err.Error(), "v1: "+want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}
