package document

import (
	"bytes"
	"io"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Source is the text of a result: bytes in memory, or a file that is too large to hold.
type Source interface {
	io.ReaderAt
	Size() int64
}

// ScanResult reads a result, and checks neither its instance nor its plans. It leaves Front empty, and hands each plan
// to visit instead, which may end the scan with an error. Keys that it does not know are passed over, except in the
// instance, so that people may add notes.
func ScanResult(source Source, visit func(*shop.Instance, shop.Plan) error) (*result.Result, error) {
	d := &planDecoder{decoder: newStreamDecoder(source), names: map[string]string{}}
	r := new(result.Result)
	var waiting []shop.Plan // for an instance that follows the front
	handOver := func() {
		for r.Instance != nil && len(waiting) > 0 && d.err() == nil {
			d.stop, waiting = visit(r.Instance, waiting[0]), slices.Delete(waiting, 0, 1)
		}
	}
	hasFront := false
	d.object(func(key string) {
		switch key {
		case "format":
			d.format("result")
		case "run":
			r.Run = d.run()
		case "replan":
			r.Replan = d.replan()
		case "front":
			hasFront = true
			d.list(func() {
				if plan := d.plan(); d.err() == nil {
					waiting = append(waiting, plan)
					handOver()
				}
			})
		case "instance":
			r.Instance = d.innerInstance(new(value.Reader))
			handOver()
		default:
			d.skip()
		}
	})
	d.end()
	if d.err() != nil {
		return nil, d.err()
	}
	if r.Instance == nil || !hasFront {
		return nil, fault.Input(`this is not a result, which has an "instance" and a "front": give the result.json that solve wrote`)
	}
	return r, nil
}

func instanceOfResult(data []byte, values *value.Reader) (in *shop.Instance, err error) {
	d := newDecoder(data, values)
	d.object(func(key string) {
		if key == "instance" {
			in = d.innerInstance(values)
		} else {
			d.skip()
		}
	})
	d.require(in != nil, "instance")
	return in, d.err()
}

func (d *decoder) innerInstance(values *value.Reader) *shop.Instance {
	if d.tokens.PeekKind() != '{' {
		d.skip()
		d.fail("expected an instance, in { }")
		return nil
	}
	raw := d.raw()
	if d.stop != nil {
		return nil
	}
	// Blank lines in front keep the lines of its faults true.
	before := d.lineAt(d.tokens.InputOffset()-int64(len(raw))) - 1
	in, err := readInstance(append(bytes.Repeat([]byte("\n"), before), raw...), values, false)
	d.stop = err
	return in
}
