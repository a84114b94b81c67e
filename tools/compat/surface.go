package main

import (
	"errors"
	"fmt"
	"go/types"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// surfaceOf lists, a line each, what scripts and config files can depend on.
func surfaceOf(checkout string, public []*types.Package) ([]string, error) {
	dir, err := os.MkdirTemp("", "compat")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	built := program{path: filepath.Join(dir, "cellswarm.exe"), asked: map[string]bool{}}
	if output, err := exec.Command("go", "-C", checkout, "build", "-ldflags=-s -w", "-o", built.path, "./cmd/cellswarm").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, output)
	}
	commands, errCommands := built.describe(nil)
	routes, errRoutes := routesOf(checkout)
	lines := slices.Concat(commands, keysOf(public), routes)
	slices.Sort(lines)
	return slices.Compact(lines), errors.Join(errCommands, errRoutes)
}

// program is the built command, which is asked about itself as a user would ask it.
type program struct {
	path  string
	asked map[string]bool // the flags whose choices are known, which are alike for all commands
}

var (
	commandSection = regexp.MustCompile(`(?m)^Available Commands:\n((?:  .*\n)+)`)
	flagSection    = regexp.MustCompile(`(?m)^(?:Global )?Flags:\n((?: .*\n)+)`)
	flagLine       = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S)?`)
	routePattern   = regexp.MustCompile(`"((?:GET|HEAD|POST|PUT|PATCH|DELETE) /[^"\s]*)"`)
)

// describe lists a command with its flags and subcommands. Each flag is also a config key and a variable.
func (p program) describe(command []string) (lines []string, err error) {
	name := strings.Join(append([]string{"cellswarm"}, command...), " ")
	help, err := exec.Command(p.path, slices.Concat(command, []string{"--help"})...).Output()
	if err != nil {
		return nil, fmt.Errorf("%s --help: %w", name, err)
	}
	lines = []string{"command " + name}
	for _, section := range flagSection.FindAllStringSubmatch(string(help), -1) {
		for _, flag := range flagLine.FindAllStringSubmatch(section[1], -1) {
			short, long, takesValue := flag[1], flag[2], flag[3] != ""
			if short != "" {
				lines = append(lines, "flag "+name+" "+short)
			}
			if !takesValue {
				lines = append(lines, "flag "+name+" "+long)
				continue
			}
			choices, err := p.choices(command, long)
			if err != nil {
				return nil, err
			}
			lines = append(append(lines, "flag "+name+" "+long+" VALUE"), choices...)
		}
	}
	for _, section := range commandSection.FindAllStringSubmatch(string(help), -1) {
		for entry := range strings.Lines(section[1]) {
			more, err := p.describe(slices.Concat(command, strings.Fields(entry)[:1]))
			if err != nil {
				return nil, err
			}
			lines = append(lines, more...)
		}
	}
	return lines, nil
}

// choices lists the values that the shell's completion offers for a flag.
func (p program) choices(command []string, flag string) (lines []string, err error) {
	if p.asked[flag] {
		return nil, nil
	}
	offered, err := exec.Command(p.path, slices.Concat([]string{"__completeNoDesc"}, command, []string{flag, ""})...).Output()
	for _, choice := range strings.Fields(string(offered)) {
		if !strings.HasPrefix(choice, ":") {
			lines, p.asked[flag] = append(lines, "choice "+flag+" "+choice), true
		}
	}
	return lines, err
}

// keysOf lists the keys that settings have in config files and results. They stand in tags, which apidiff ignores.
func keysOf(public []*types.Package) (lines []string) {
	for _, p := range public {
		for _, name := range p.Scope().Names() {
			object := p.Scope().Lookup(name)
			fields, isStruct := object.Type().Underlying().(*types.Struct)
			if !isStruct || !object.Exported() {
				continue
			}
			for i := range fields.NumFields() {
				if key, tagged := reflect.StructTag(fields.Tag(i)).Lookup("mapstructure"); tagged {
					lines = append(lines, fmt.Sprintf("key %s for %s.%s.%s", key, p.Name(), name, fields.Field(i).Name()))
				}
			}
		}
	}
	return lines
}

// routesOf lists the patterns of HTTP routes, such as "GET /healthz", in the source outside tests and tools.
func routesOf(checkout string) (lines []string, err error) {
	root := os.DirFS(checkout)
	err = fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{"tools", "bench", "testdata", ".git"}, entry.Name()):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(root, path)
		for _, route := range routePattern.FindAllSubmatch(source, -1) {
			lines = append(lines, "route "+string(route[1]))
		}
		return err
	})
	return lines, err
}
