//go:build screenshot

package browser

import (
	"os"
	"testing"

	"github.com/chromedp/chromedp"
)

// TestPicture takes the README's picture: make screenshot.
func TestPicture(t *testing.T) {
	p := present(t)
	p.Do("sizing the window", chromedp.EmulateViewport(1280, 800, chromedp.EmulateScale(1.5)))
	p.begin("#story-twice")
	p.Click("#broken")
	p.stepToTheEnd()
	p.expect("2 parcels for one payment", "Parcel 2, unpaid", "paid", "2", "Accepted")
	p.Until(`(document.activeElement.blur(), document.getAnimations().length === 0)`)
	picture, err := chromedp.Run(p.Tab, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile("../../../docs/demo.png", picture, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}
