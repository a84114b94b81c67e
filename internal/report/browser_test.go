package report

import (
	"bytes"
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/cellswarm/cellswarm/result"
)

const patience = 2 * time.Minute

// browser is shared by the tests, which each open a tab. It is nil until one needs it.
var browser context.Context

func TestMain(m *testing.M) {
	m.Run()
	if browser != nil {
		_ = chromedp.Cancel(browser)
	}
}

func startBrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.WindowSize(1400, 1400))
		browser, _ = chromedp.NewContext(context.Background(), chromedp.WithAllocatorOptions(options...))
		if err := chromedp.Do(browser); err != nil {
			t.Fatal(err)
		}
		return
	}
	t.Skip("the page is tested in a browser: install chromium to run this test")
}

// tab is an open page. Its test fails if the page writes to the console, or asks for anything outside its own address.
type tab struct {
	*testing.T
	ctx context.Context

	mu         sync.Mutex
	complaints []string
}

func open(t *testing.T, address string) *tab {
	if browser == nil {
		startBrowser(t)
	}
	ctx, closeTab := chromedp.NewContext(browser)
	ctx, cancel := context.WithTimeout(ctx, patience)
	page := &tab{T: t, ctx: ctx}
	t.Cleanup(func() {
		cancel()
		closeTab()
		page.mu.Lock()
		defer page.mu.Unlock()
		for _, complaint := range page.complaints {
			t.Error(complaint)
		}
	})
	page.check(chromedp.Listen(ctx, func(event any) { page.watch(event, address) }))
	// Dates must not depend on the reader's zone.
	_, err := chromedp.Call(ctx, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: "America/Los_Angeles"})
	page.check(err)
	page.do(chromedp.Navigate(address))
	return page
}

func openFile(t *testing.T, r *result.Result) (page *tab, dir string) {
	var html bytes.Buffer
	if err := Write(&html, r); err != nil {
		t.Fatal(err)
	}
	dir = filepath.Join(t.TempDir(), "week 12")
	path := filepath.Join(dir, "report.html")
	if err := os.CopyFS(dir, fstest.MapFS{"report.html": {Data: html.Bytes()}}); err != nil {
		t.Fatal(err)
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return open(t, address.String()), dir
}

func (p *tab) watch(event any, address string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		p.complaints = append(p.complaints, "exception: "+e.ExceptionDetails.Exception.Description)
	case *runtime.EventConsoleAPICalled:
		p.complaints = append(p.complaints, fmt.Sprint("console: ", e.Type))
	case *log.EventEntryAdded:
		p.complaints = append(p.complaints, "log: "+e.Entry.Text)
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(e.Request.URL, address) && !strings.HasPrefix(e.Request.URL, "data:") && !strings.HasPrefix(e.Request.URL, "blob:") {
			p.complaints = append(p.complaints, "request for "+e.Request.URL)
		}
	}
}

func (p *tab) check(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	p.check(chromedp.Do(p.ctx, steps...))
}

// eval runs a script once the page has painted.
func eval[T any](p *tab, format string, args ...any) T {
	p.Helper()
	script := "new Promise(requestAnimationFrame).then(() => " + fmt.Sprintf(format, args...) + ")"
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	p.check(err)
	return value
}

// plainText drops the marks that isolate names and group digits.
var plainText = strings.NewReplacer("\u2068", "", "\u2069", "", "\u202f", "")

func (p *tab) text(selector string) string {
	p.Helper()
	return plainText.Replace(eval[string](p, "document.querySelector(%q).innerText", selector))
}

// expect waits until an element shows the text.
func (p *tab) expect(selector, want string) {
	p.Helper()
	for deadline := time.Now().Add(patience / 4); !strings.Contains(p.text(selector), want); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("%s shows %q, want %q", selector, p.text(selector), want)
		}
	}
}

// click clicks the middle of an element with the mouse.
func (p *tab) click(selector string) {
	p.Helper()
	at := eval[[2]float64](p, `{
		const element = document.querySelector(%q);
		element.scrollIntoView({block: "nearest"});
		const box = element.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	}`, selector)
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (p *tab) selectPlan(number int) {
	p.Helper()
	p.click(fmt.Sprintf("#plans tbody tr:nth-child(%d)", number))
	p.expect("#plan-title", fmt.Sprint("Plan ", number))
}

func (p *tab) press(selector, keys string) {
	p.Helper()
	p.do(chromedp.Focus(selector), chromedp.KeyEvent(keys))
}

func (p *tab) picture() string { return eval[string](p, `byId("canvas").toDataURL()`) }

// record notes from now on what the chart's last frame drew, in the array drawn.
func (p *tab) record() {
	eval[bool](p, `{
		for (const call of ["fillRect", "fillText", "setTransform"]) {
			const original = CanvasRenderingContext2D.prototype[call];
			CanvasRenderingContext2D.prototype[call] = function (...args) {
				if (call === "setTransform") window.drawn = [];
				if (this.canvas.id === "canvas") drawn.push({call, args, fill: String(this.fillStyle)});
				original.apply(this, args);
			};
		}
		app.plan.gantt.repaint();
		return true;
	}`)
}

func (p *tab) labels() []string {
	return eval[[]string](p, `drawn.filter(d => d.call === "fillText").map(d => d.args[0])`)
}
