// Command compat holds a checkout to what earlier releases offered: their exported Go API, and their commands, flags,
// choices, config keys and HTTP routes. From the root of the checkout:
//
//	go -C tools/compat run . check
//	go -C tools/compat run . record v1.1.0
//
// Each release has a folder under releases/. This is a module of its own, so that the product needs none of its imports.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	apiFile     = "api.zip"
	surfaceFile = "surface.txt"
)

func main() {
	checkout := flag.String("checkout", "../..", "`folder` of the code to check or record")
	releases := flag.String("releases", "releases", "`folder` of the snapshots")
	flag.Parse()
	var err error
	switch {
	case flag.Arg(0) == "check" && flag.NArg() == 1:
		err = check(*checkout, *releases)
	case flag.Arg(0) == "record" && flag.NArg() == 2:
		err = record(*checkout, filepath.Join(*releases, flag.Arg(1)))
	default:
		fmt.Fprintln(os.Stderr, "usage: compat [flags] check, or compat [flags] record RELEASE")
		flag.PrintDefaults()
		os.Exit(2)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "compat:", err)
		os.Exit(1)
	}
}

func record(checkout, snapshot string) error {
	if _, err := os.Stat(snapshot); err == nil {
		return fmt.Errorf("%s exists, and a release never changes: give another name", snapshot)
	}
	public, err := loadPublicPackages(checkout)
	if err != nil {
		return err
	}
	api, err := exportAPI(public)
	if err != nil {
		return err
	}
	surface, err := surfaceOf(checkout, public)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(snapshot, 0o777); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(snapshot, apiFile), api, 0o666),
		os.WriteFile(filepath.Join(snapshot, surfaceFile), []byte(strings.Join(surface, "\n")+"\n"), 0o666))
}

func check(checkout, releases string) error {
	snapshots, err := os.ReadDir(releases)
	if err != nil || len(snapshots) == 0 {
		return errors.Join(fmt.Errorf("%s holds no snapshot", releases), err)
	}
	public, err := loadPublicPackages(checkout)
	if err != nil {
		return err
	}
	surface, err := surfaceOf(checkout, public)
	if err != nil {
		return err
	}
	var broken []string
	for _, snapshot := range snapshots {
		dir := filepath.Join(releases, snapshot.Name())
		changes, errAPI := apiBreaks(filepath.Join(dir, apiFile), public)
		missing, errSurface := missingLines(filepath.Join(dir, surfaceFile), surface)
		if err := errors.Join(errAPI, errSurface); err != nil {
			return err
		}
		for _, change := range slices.Concat(changes, missing) {
			broken = append(broken, snapshot.Name()+": "+change)
		}
	}
	if len(broken) > 0 {
		return fmt.Errorf("what was released must keep working:\n%s", strings.Join(broken, "\n"))
	}
	fmt.Printf("Releases checked: %d. Nothing that they offered has changed or gone.\n", len(snapshots))
	return nil
}

func missingLines(path string, surface []string) (missing []string, err error) {
	released, err := os.ReadFile(path)
	for line := range strings.Lines(string(released)) {
		line = strings.TrimSpace(line)
		if !slices.Contains(surface, line) {
			missing = append(missing, line+": removed")
		}
	}
	return missing, err
}
