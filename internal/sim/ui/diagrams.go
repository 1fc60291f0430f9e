package ui

import (
	"html/template"
	"io"
	"net/http"

	"paysandbox/internal/lib/diagram"
)

// DiagramStyles belongs in the View.Styles of a page with a diagram.
const DiagramStyles = "diagram.css"

func serveDiagramStyles(w http.ResponseWriter, _ *Request) error {
	w.Header().Set("Content-Type", "text/css; charset=utf-8")
	_, _ = io.WriteString(w, diagram.CSS) // a browser that has gone needs no styles
	return nil
}

// Sequence draws a diagram at two widths, and lets the page show the one that
// fits. Shrinking one would make its text too small for a phone.
func Sequence(s diagram.Sequence) template.HTML {
	s.Width = 640
	wide := s.SVG()
	s.Width = 330
	return `<div class="fitted"><div class="roomy">` + wide + `</div><div class="tight">` + s.SVG() + `</div></div>`
}
