package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// A bypass puts statements at the start of a function of the shop model's search. The product so needs no switch for
// each of its mechanisms.
type bypass struct{ file, function, statements string }

// build returns a binary that has some bypasses.
func (b *bench) build(bypasses []bypass) string {
	replaced := map[string]string{}
	for k, by := range bypasses {
		path := must(filepath.Abs(filepath.Join("island", "internal", by.file)))
		changed := must(by.apply(cmp.Or(replaced[path], path)))
		replaced[path] = filepath.Join(b.work, fmt.Sprint("bypass", k, ".go"))
		check(os.WriteFile(replaced[path], changed, 0o644))
	}
	overlay, binary := filepath.Join(b.work, "overlay.json"), filepath.Join(b.work, "lacking")
	check(os.WriteFile(overlay, must(json.Marshal(map[string]any{"Replace": replaced})), 0o644))
	execute(exec.Command("go", "build", "-overlay", overlay, "-o", binary, "github.com/cellswarm/cellswarm/cmd/cellswarm"))
	return binary
}

// apply returns the changed source of a file.
func (by bypass) apply(path string) ([]byte, error) {
	source, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for _, declared := range file.Decls {
		if function, isFunction := declared.(*ast.FuncDecl); isFunction && function.Name.Name == by.function {
			at := files.Position(function.Body.Lbrace).Offset + 1
			return slices.Concat(source[:at], []byte(" "+by.statements+";"), source[at:]), nil
		}
	}
	return nil, fmt.Errorf("%s has no function %s: mend the list of mechanisms", path, by.function)
}
