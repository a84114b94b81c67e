package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"cellswarm": main})
}

// TestScripts runs the commands as they are typed: testdata holds a script for each topic.
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	params := testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			return nil
		},
	}
	if testing.Short() {
		params.Dir, params.Files = "", []string{"testdata/solve.txtar"}
	}
	testscript.Run(t, params)
}
