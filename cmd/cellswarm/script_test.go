package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// testCommands are the programs that the test binary stands in for.
var testCommands = map[string]func(){"cellswarm": main}

func TestMain(m *testing.M) { testscript.Main(m, testCommands) }

// TestScripts runs the commands as they are typed: testdata holds a script for each topic.
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			return nil
		},
	})
}
