package format

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/format/atomicfile"
	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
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
	var front []shop.Plan
	r, err := ScanResult(path, func(_ *shop.Instance, plan shop.Plan) error {
		front = append(front, plan)
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.Front = front
	return r, nil
}

// ScanResult is ReadResult for those who need one plan at a time: it hands each to visit, and leaves Front empty.
// An error from visit ends the scan, and counts as a fault of the file.
func ScanResult(path string, visit func(*shop.Instance, shop.Plan) error) (*result.Result, error) {
	path = ResultPath(path)
	if file := openLargeResult(path); file != nil {
		defer file.Close()
		r, err := scanResult(file, visit)
		return r, inFile(path, err)
	}
	var r *result.Result
	err := ParseFile(path, limits.ResultBytes, func(source string) (err error) {
		if !isJSON(source) {
			return errNoResult
		}
		r, err = scanResult(strings.NewReader(source), visit)
		return err
	})
	return r, err
}

var (
	errNoResult = fault.Input("this is not a result: give the %s that solve wrote", resultFile)
	errNoPlan   = fault.Input("the front holds no plan: solve the instance again")
)

func scanResult(source document.Source, visit func(*shop.Instance, shop.Plan) error) (*result.Result, error) {
	plans := 0
	r, err := document.ScanResult(source, func(in *shop.Instance, plan shop.Plan) error {
		plans++
		if plans == 1 {
			in.Model = cmp.Or(in.Model, shop.ShopModel)
			if err := in.Validate(); err != nil {
				return err
			}
		}
		return visit(in, plan)
	})
	if err == nil && plans == 0 {
		return nil, errNoPlan
	}
	return r, err
}

// largeResult is the size from which a result is read piece by piece. Smaller ones are decoded whole, since
// an editor may have saved them in any encoding.
const largeResult = 16 << 20

type openFile struct {
	*io.SectionReader
	io.Closer
}

// openLargeResult returns nil unless path is a large file that begins as JSON in UTF-8 does.
func openLargeResult(path string) *openFile {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < largeResult {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	head := make([]byte, 64)
	_, err = file.ReadAt(head, 0)
	unmarked := strings.TrimPrefix(string(head), "\uFEFF")
	if err != nil || !isJSON(unmarked) || strings.Contains(unmarked, "\x00") {
		file.Close()
		return nil
	}
	mark := int64(len(head) - len(unmarked))
	return &openFile{io.NewSectionReader(file, mark, info.Size()-mark), file}
}

// WriteResult writes result.json, front.csv and schedule.csv, the recommended plan, into dir.
// Each file is atomic, and none is given up because another has failed.
func WriteResult(dir string, r *result.Result) error {
	if len(r.Front) == 0 {
		return errors.New("the run ended before it had a plan, so there is nothing to write")
	}
	p, err := problem.New(r.Instance)
	if err != nil {
		return err
	}
	review, recommended := export.NewReview(p, r), shortlist.Recommended(r)
	var files errgroup.Group
	write := func(name string, fill func(io.Writer) error) {
		files.Go(func() error { return atomicfile.Write(filepath.Join(dir, name), fill) })
	}
	write(resultFile, func(w io.Writer) error { return document.WriteResult(w, r) })
	write("front.csv", func(w io.Writer) error {
		return table.WriteCSV(w, ',', review.Front())
	})
	write("schedule.csv", func(w io.Writer) error {
		timetable, err := review.Timetable(recommended)
		if err != nil {
			return fmt.Errorf("plan %d: %w", recommended+1, err)
		}
		return table.WriteCSV(w, ',', timetable.Schedule())
	})
	return files.Wait()
}
