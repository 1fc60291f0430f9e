// Package diagram draws sequence and state diagrams as inline SVG. They need no
// script, and no styles but CSS. All text is escaped.
package diagram

import (
	_ "embed"
	"fmt"
	"html"
	"html/template"
	"strings"
)

// CSS styles the diagrams, light and dark. A page can set --card to the colour
// behind them.
//
//go:embed diagram.css
var CSS string

// Tone is the colour of a step or of a state.
type Tone string

// Tones, besides the plain one, which is empty.
const (
	Good     Tone = "good"
	Bad      Tone = "bad"
	Wait     Tone = "wait"
	Injected Tone = "injected" // misbehaviour that somebody asked for
)

// letter is a generous width of one character, since only the browser knows the font.
const letter = 7

type canvas struct{ strings.Builder }

// put writes markup, and escapes every argument that is text.
func (c *canvas) put(format string, args ...any) {
	for i, arg := range args {
		switch text := arg.(type) {
		case string:
			args[i] = html.EscapeString(text)
		case Tone:
			args[i] = html.EscapeString(string(text))
		}
	}
	fmt.Fprintf(c, format, args...)
}

// head draws an arrowhead whose tip is at x, y. Direction is 1 for right, -1 for left.
func (c *canvas) head(x, y, direction int) {
	c.put(`<path class="head" d="M%d %dl%d -4v8z"/>`, x, y, -8*direction)
}

func (c *canvas) svg(class, title string, width, height int) template.HTML {
	var whole canvas
	whole.put(`<svg class="diagram %s" role="group" aria-label="%s" width="%d" height="%d" viewBox="0 0 %[3]d %[4]d">`, class, title, width, height)
	return template.HTML(whole.String() + c.String() + "</svg>") // put has escaped the text
}

// wrap breaks text into lines that fit a width, and cuts it short after most lines.
func wrap(text string, width, most int) (lines []string) {
	room := max(width/letter, 4)
	rest := []rune(strings.Join(strings.Fields(text), " "))
	for len(rest) > room {
		if len(lines) == most-1 {
			return append(lines, string(rest[:room-1])+"…")
		}
		cut := room
		for i := room; i > room/3; i-- {
			if rest[i] == ' ' {
				cut = i
				break
			}
		}
		lines = append(lines, string(rest[:cut]))
		rest = []rune(strings.TrimSpace(string(rest[cut:])))
	}
	if len(rest) > 0 {
		lines = append(lines, string(rest))
	}
	return lines
}

func widthOf(lines ...string) (width int) {
	for _, line := range lines {
		width = max(width, letter*len([]rune(line)))
	}
	return width
}
