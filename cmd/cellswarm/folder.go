package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/atomicfile"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/report"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// A folder takes a run's result.
type folder struct {
	path string
	made []string // the folders that were not there before, innermost first
}

// prepareFolder makes sure before the search that its result can be written. Unless the user has named a folder,
// it makes one that no other run has.
func prepareFolder(named, instance string) (*folder, error) {
	f := &folder{path: named}
	var err error
	if named != "" {
		err = f.make(named)
	} else if err = f.make("results"); err == nil {
		stem := strings.TrimSuffix(filepath.Base(instance), filepath.Ext(instance))
		err = f.makeFresh(filepath.Join("results", strings.TrimLeft(stem+time.Now().Format("-20060102-150405"), ".-")))
	}
	if err == nil {
		var trial *os.File
		if trial, err = os.CreateTemp(f.path, ".trial"); err == nil {
			err = errors.Join(trial.Close(), os.Remove(trial.Name()))
		}
	}
	if err != nil {
		f.tidy()
		return nil, fault.Input("cannot write the result: %w: name another folder with --out", err)
	}
	return f, nil
}

func (f *folder) make(path string) error {
	for dir := filepath.Clean(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		f.made = append(f.made, dir)
	}
	return os.MkdirAll(path, 0o777)
}

func (f *folder) makeFresh(path string) error {
	f.path = path
	for n := 2; ; n++ {
		err := os.Mkdir(f.path, 0o777)
		if err == nil {
			f.made = append([]string{f.path}, f.made...)
		}
		if !errors.Is(err, fs.ErrExist) {
			return err
		}
		f.path = fmt.Sprint(path, "-", n)
	}
}

// tidy removes the folders that were made in vain.
func (f *folder) tidy() {
	for _, dir := range f.made {
		if os.Remove(dir) != nil {
			return
		}
	}
}

func (f *folder) write(r *result.Result) error {
	if err := os.MkdirAll(f.path, 0o777); err != nil { // it may have been cleared away during a long run
		return err
	}
	var files errgroup.Group
	files.Go(func() error { return format.WriteResult(f.path, r) })
	page := atomicfile.Write(filepath.Join(f.path, "report.html"), func(w io.Writer) error { return report.Write(w, r) })
	return errors.Join(files.Wait(), page)
}

// writingTime estimates the part of writing a result that does not grow with its plans.
func writingTime(in *shop.Instance) (estimate time.Duration) {
	const perOperation = 4 * time.Microsecond
	for _, part := range in.Parts {
		estimate += time.Duration(len(part.Route)) * perOperation
	}
	return estimate
}
