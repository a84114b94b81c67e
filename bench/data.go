package main

import (
	"compress/gzip"
	"embed"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// data has the folders instances and fronts, with each file compressed by gzip.
//
//go:embed data
var data embed.FS

// unpack writes a bundled file, such as "fronts/factories.csv", into the work folder and returns its path.
// It returns "" if there is no such file.
func (b *bench) unpack(name string) string {
	packed, err := data.Open(path.Join("data", name+".gz"))
	if errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	check(err)
	defer packed.Close()
	target := filepath.Join(b.work, path.Base(name))
	check(os.WriteFile(target, must(io.ReadAll(must(gzip.NewReader(packed)))), 0o600))
	return target
}
