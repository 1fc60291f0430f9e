package portal

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"

	"github.com/boombuler/barcode/qr"
)

const (
	modulePixels = 8
	quietModules = 4 // the margin that scanners need
)

// QRCode draws text as a PNG in a data URL. That is empty if the text is too
// long for a QR code.
func QRCode(text string) template.URL {
	code, err := qr.Encode(text, qr.M, qr.Unicode)
	if err != nil {
		return ""
	}
	modules := code.Bounds().Dx()
	side := (modules + 2*quietModules) * modulePixels
	picture := image.NewPaletted(image.Rect(0, 0, side, side), color.Palette{color.White, color.Black})
	for y := range modules {
		for x := range modules {
			shade := uint8(picture.Palette.Index(code.At(x, y)))
			left, top := (x+quietModules)*modulePixels, (y+quietModules)*modulePixels
			for i := range modulePixels * modulePixels {
				picture.SetColorIndex(left+i%modulePixels, top+i/modulePixels, shade)
			}
		}
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // writing to memory cannot fail
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
}
