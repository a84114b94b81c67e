// Package report shows a result as a web page: one file that works offline, or a live view of a run.
//
// The page holds plans in a compact form, and restores the timetable of the one that is selected. It knows no timing
// rule of the shop model: starts, ends, setups, travel and what a resource is held for all come from package timing.
// It has the calendars, to draw these and to say where time has gone. A plan of the paper model is only its order,
// from which the page works out the times.
package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Style is the style sheet, for other pages that are to look the same.
//
//go:embed web/style.css
var Style string

//go:embed web/page.html
var frame string

//go:embed web/*.js
var modules embed.FS

// content is what a page is written with. A live page has none of it, and asks for it piece by piece.
type content struct {
	Shop  *shopView  `json:"shop"`
	Front *frontView `json:"front"`
	// Source is the result's file. If it is empty, that is result.json beside the page.
	Source string `json:"source"`

	input string // HTML
}

// Write writes the page for a result that is stored as result.json in the same folder.
func Write(w io.Writer, r *result.Result) error { return WriteFor(w, r, "") }

// WriteFor is Write for a result that is stored at source, which the page's export command names.
func WriteFor(w io.Writer, r *result.Result, source string) error {
	p, err := problem.New(r.Instance)
	if err != nil {
		return err
	}
	front, packer, review := viewFront(r), newPacker(p), export.NewReview(p, r)
	var packing errgroup.Group
	packing.SetLimit(runtime.GOMAXPROCS(0))
	for i, plan := range review.Plans {
		packing.Go(func() (err error) {
			view := &front.Plans[i]
			view.Packed, err = packer.pack(plan)
			if err != nil {
				return fmt.Errorf("plan %d: %w", i+1, err)
			}
			view.Late = len(review.LateParts(plan))
			if review.Baseline != nil {
				view.addChanges(review, r, i)
			}
			return nil
		})
	}
	view := viewShop(p, lastShown(r))
	view.Replan = viewReplan(p, r.Replan)
	if err := packing.Wait(); err != nil {
		return err
	}
	return writePage(w, r.Instance.Name, "'none'", content{view, front, source, inputSection(r.Run)})
}

// lastShown returns a time beyond which the chart does not reach.
func lastShown(r *result.Result) (last shop.Number) {
	for _, plan := range shortlist.Plans(r) {
		last = max(last, plan.Makespan)
	}
	for _, part := range r.Instance.Parts {
		if part.Due != nil {
			last = max(last, *part.Due)
		}
	}
	return last + last/10
}

// writePage fills in the frame. The page may connect to the given source of its security policy, and to no other.
func writePage(w io.Writer, title, connect string, c content) error {
	digest := sha256.Sum256([]byte(script()))
	fill := strings.NewReplacer(
		"{{title}}", html.EscapeString(title),
		"{{input}}", c.input,
		"{{connect}}", connect,
		"{{digest}}", base64.StdEncoding.EncodeToString(digest[:]),
		"{{style}}", Style,
		"{{script}}", script(),
	)
	head, tail, _ := strings.Cut(frame, "{{content}}")
	if _, err := fill.WriteString(w, head); err != nil {
		return err
	}
	// The encoder escapes "<", so no name can end the element that holds the content.
	if err := json.NewEncoder(w).Encode(c); err != nil {
		return err
	}
	_, err := fill.WriteString(w, tail)
	return err
}

// script joins the modules in one scope, since a single file cannot import. So their top-level names must differ,
// each import takes one line, and a base class must be in a file whose name sorts before those that extend it.
var script = sync.OnceValue(func() string {
	var joined strings.Builder
	joined.WriteString("\"use strict\";\n")
	names, _ := fs.Glob(modules, "web/*.js")
	for _, name := range names {
		source, _ := modules.ReadFile(name)
		for line := range strings.Lines(string(source)) {
			if !strings.HasPrefix(line, "import ") {
				// Browsers take the digest after they have dropped carriage returns, which a checkout may add.
				joined.WriteString(strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "export ") + "\n")
			}
		}
	}
	joined.WriteString("const app = main();\n")
	return joined.String()
})
