package format

import (
	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/points"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/input/text"
	"github.com/cellswarm/cellswarm/internal/pareto"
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
	err = ParseFile(ResultPath(path), limits.ResultBytes, func(source string) (err error) {
		if !isJSON(source) {
			front, objectives, err = points.Parse(source)
			return err
		}
		r, err := document.ReadResult([]byte(source))
		if err != nil {
			return err
		}
		if front, objectives = export.Points(r.Front), 3; len(front) == 0 {
			return fault.Input("the front holds no plan: solve the instance again")
		}
		return nil
	})
	return front, objectives, err
}
