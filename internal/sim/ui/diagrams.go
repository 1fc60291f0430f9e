package ui

import (
	"html/template"

	"paysandbox/internal/lib/diagram"
)

// DiagramStyles belongs in the View.Styles of a page with a diagram.
const DiagramStyles = "diagram.css"

// Sequence draws a diagram at two widths, and lets the page show the one that
// fits. Shrinking one would make its text too small for a phone.
func Sequence(s diagram.Sequence) template.HTML {
	s.Width = 640
	wide := s.SVG()
	s.Width = 330
	return `<div class="fitted"><div class="roomy">` + wide + `</div><div class="tight">` + s.SVG() + `</div></div>`
}
