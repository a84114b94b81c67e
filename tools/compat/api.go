package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"io/fs"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

// loadPublicPackages returns the packages that another module can import.
func loadPublicPackages(checkout string) ([]*types.Package, error) {
	listed, err := packages.Load(&packages.Config{Dir: checkout, Mode: packages.NeedName}, "./...")
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, p := range listed {
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			paths = append(paths, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Dir: checkout, Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the checkout does not compile")
	}
	var public []*types.Package
	for _, p := range loaded {
		if slices.ContainsFunc(p.Types.Scope().Names(), token.IsExported) {
			public = append(public, p.Types)
		}
	}
	slices.SortFunc(public, func(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) })
	return public, nil
}

// exportAPI returns an archive with each package's export data under its import path.
// An empty file set keeps source positions, and so local paths, out of it.
func exportAPI(public []*types.Package) ([]byte, error) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, p := range public {
		entry, err := archive.Create(p.Path())
		if err != nil {
			return nil, err
		}
		if err := gcexportdata.Write(entry, token.NewFileSet(), p); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return data.Bytes(), err
}

func importAPI(path string) (released []*types.Package, err error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer archive.Close()
	for _, entry := range archive.File {
		data, err := fs.ReadFile(archive, entry.Name)
		if err != nil {
			return nil, err
		}
		p, err := gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{}, entry.Name)
		if err != nil {
			return nil, err
		}
		released = append(released, p)
	}
	return released, nil
}

// apiBreaks returns the changes since a snapshot that could stop a program from compiling.
func apiBreaks(path string, public []*types.Package) (breaks []string, err error) {
	released, err := importAPI(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, old := range released {
		at := slices.IndexFunc(public, func(p *types.Package) bool { return p.Path() == old.Path() })
		if at < 0 {
			breaks = append(breaks, "package "+old.Path()+": removed")
			continue
		}
		for _, change := range apidiff.Changes(old, public[at]).Changes {
			if !change.Compatible {
				breaks = append(breaks, old.Name()+"."+change.Message)
			}
		}
	}
	return breaks, nil
}
