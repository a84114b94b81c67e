package format

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/format/atomicfile"
	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/input/text"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

const resultFile = "result.json"

// ResultPath returns the result file in a run's folder, and any other path as it is.
func ResultPath(path string) string {
	if isFolder(path) {
		return filepath.Join(path, resultFile)
	}
	return path
}

// ReadResult reads a result file, or the one in a run's folder. Its instance is valid and it has at least one plan,
// but the plans are as the file states them.
func ReadResult(path string) (*result.Result, error) {
	path = ResultPath(path)
	r, err := readResult(path)
	return r, inFile(path, err)
}

func readResult(path string) (*result.Result, error) {
	data, err := readFile(path, limits.ResultBytes)
	if err != nil {
		return nil, err
	}
	source, err := text.Decode(data, "")
	if err != nil || !isJSON(source) {
		return nil, fault.Input("this is not a result: give the %s that solve wrote", resultFile)
	}
	r, err := document.ReadResult([]byte(source))
	if err != nil {
		return nil, err
	}
	if len(r.Front) == 0 {
		return nil, fault.Input("the front holds no plan: solve the instance again")
	}
	r.Instance.Model = cmp.Or(r.Instance.Model, shop.ShopModel)
	return r, r.Instance.Validate()
}

// WriteResult writes result.json, front.csv and schedule.csv, the recommended plan, into dir.
// Each file is atomic, and none is given up because another has failed.
func WriteResult(dir string, r *result.Result) error {
	if len(r.Front) == 0 {
		return errors.New("the run ended before it had a plan, so there is nothing to write")
	}
	recommended := export.Recommend(r.Front)
	var files errgroup.Group
	write := func(name string, fill func(io.Writer) error) {
		files.Go(func() error { return atomicfile.Write(filepath.Join(dir, name), fill) })
	}
	write(resultFile, func(w io.Writer) error { return document.WriteResult(w, r) })
	write("front.csv", func(w io.Writer) error {
		return table.WriteCSV(w, ',', export.Front(r.Instance, r.Front, recommended))
	})
	write("schedule.csv", func(w io.Writer) error {
		p, err := problem.New(r.Instance)
		if err != nil {
			return err
		}
		timetable, err := export.New(p, r.Front[recommended])
		if err != nil {
			return fmt.Errorf("plan %d: %w", recommended+1, err)
		}
		return table.WriteCSV(w, ',', timetable.Schedule())
	})
	return files.Wait()
}
