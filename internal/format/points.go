package format

import (
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/points"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/input/text"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/shop"
)

// ParseFile decodes a text file and hands it to parse. Any error is one of input, and names the file.
func ParseFile(path string, limit int64, parse func(source string) error) error {
	data, err := readFile(path, limit)
	if err != nil {
		return inFile(path, err)
	}
	source, err := text.Decode(data, "")
	if err != nil {
		return inFile(path, err)
	}
	return inFile(path, parse(source))
}

// ReadPoints reads the objectives in a result, a run's folder or a plain file of points, and says how many there are
// to a point: two or three. There is at least one point.
func ReadPoints(path string) (front []pareto.Vector, objectives int, err error) {
	path, objectives = ResultPath(path), 3
	if file := openLargeResult(path); file != nil {
		defer file.Close()
		front, err = pointsOfResult(file)
		return front, objectives, inFile(path, err)
	}
	err = ParseFile(path, limits.ResultBytes, func(source string) (err error) {
		if isJSON(source) {
			front, err = pointsOfResult(strings.NewReader(source))
		} else {
			front, objectives, err = points.Parse(source)
		}
		return err
	})
	return front, objectives, err
}

// pointsOfResult needs no valid instance, so other programs' fronts can be given in this form.
func pointsOfResult(source document.Source) (front []pareto.Vector, err error) {
	_, err = document.ScanResult(source, func(_ *shop.Instance, plan shop.Plan) error {
		front = append(front, export.Points([]shop.Plan{plan})...)
		return nil
	})
	if err == nil && len(front) == 0 {
		return nil, errNoPlan
	}
	return front, err
}
