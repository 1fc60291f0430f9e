package browsertest

import (
	"context"
	"os"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"paysandbox/internal/lib/chromium"
	"paysandbox/internal/test/need"
)

// process is a Chromium that starts when the first test asks for a tab.
type process struct {
	once sync.Once
	root context.Context
	stop func()
	err  error
}

//nolint:gochecknoglobals // TestMain has no other way to hand a value to the tests.
var shared *process

// Share runs a package's tests with one Chromium for all of them. Call it from TestMain.
func Share(m *testing.M) {
	shared = &process{}
	defer shared.close()
	m.Run()
}

func (p *process) close() {
	if p.stop != nil {
		p.stop()
	}
}

// newTab opens a tab that shares no cookies or storage with any other.
func newTab(t testing.TB) (context.Context, context.CancelFunc) {
	t.Helper()
	path := Path(t)
	p := shared
	if p == nil {
		p = &process{}
		t.Cleanup(p.close)
	}
	p.once.Do(func() { p.root, p.stop, p.err = chromium.Start(context.Background(), path) })
	if p.err != nil {
		t.Fatal(p.err)
	}
	tab, closeTab := chromedp.NewContext(p.root, chromedp.WithNewBrowserContext())
	if err := chromedp.Do(tab); err != nil {
		closeTab()
		t.Fatalf("opening a tab: %v", err)
	}
	return tab, closeTab
}

// Path returns the browser's path, or skips the test.
func Path(t testing.TB) string {
	t.Helper()
	need.FullRun(t)
	path, err := chromium.Find(os.Getenv("CHROMIUM"))
	if err != nil {
		need.Skip(t, "this test needs Chromium: %v", err)
	}
	return path
}
