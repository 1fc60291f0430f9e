package diagram

import (
	"cmp"
	"html/template"
	"strings"
)

// Sequence is who said what to whom, from top to bottom.
type Sequence struct {
	Title  string // for screen readers
	Actors []string
	Steps  []Step
	Width  int // 720 if 0; about 340 suits a phone
}

// Step is a message, or a note on one actor if From and To are the same.
type Step struct {
	From, To int // indexes of Actors
	Label    string
	Reply    string // if set, a dashed arrow back
	Tone     Tone
	Lost     bool // the message, or its reply if it has one, never arrived
	Current  bool // highlighted
	// Link, if set, is a relative address with a fragment, such as "#event-3".
	Link string
}

const (
	actorHeight = 34
	lineHeight  = 16
)

// SVG draws the diagram.
func (s Sequence) SVG() template.HTML {
	s.Width = cmp.Or(s.Width, 720)
	var steps, c canvas
	y := actorHeight + 10
	for _, step := range s.Steps {
		y = s.drawStep(&steps, step, y)
	}
	height, box := max(y+8, 3*actorHeight), s.actorWidth()
	for i, actor := range s.Actors {
		x := s.x(i)
		c.put(`<path class="life" d="M%d %dV%d"/>`, x, actorHeight, height)
		c.put(`<g class="actor"><rect x="%d" y="1" width="%d" height="%d" rx="8"/><text x="%d" y="22">%s</text></g>`,
			x-box/2, box, actorHeight-1, x, strings.Join(wrap(actor, box, 1), ""))
	}
	c.WriteString(steps.String())
	return c.svg("sequence", s.Title, s.Width, height)
}

func (s Sequence) actorWidth() int { return min(140, s.Width/(len(s.Actors)+1)) }

func (s Sequence) x(actor int) int {
	margin := s.actorWidth()/2 + 1
	return margin + actor*(s.Width-2*margin)/max(len(s.Actors)-1, 1)
}

// drawStep returns where the next step begins.
func (s Sequence) drawStep(c *canvas, step Step, top int) int {
	var body canvas
	draw := s.drawMessage
	if step.From == step.To {
		draw = s.drawNote
	}
	bottom, current := draw(&body, step, top), ""
	if step.Current {
		current = " current"
	}
	// A link with a colon could be a javascript: URL.
	linked := step.Link != "" && !strings.Contains(step.Link, ":")
	if linked {
		c.put(`<a href="%s" data-jump="">`, step.Link)
	}
	c.put(`<g class="step %s%s"><title>%s</title><rect class="band" x="1" y="%d" width="%d" height="%d" rx="8"/>`,
		step.Tone, current, step.Label, top, s.Width-2, bottom-top)
	c.WriteString(body.String() + "</g>")
	if linked {
		c.WriteString("</a>")
	}
	return bottom
}

func (s Sequence) drawMessage(c *canvas, step Step, y int) int {
	from, to := s.x(step.From), s.x(step.To)
	middle, room := (from+to)/2, max(from-to, to-from)-8
	// A label that would stand on a lifeline goes into the sender's lane.
	if lanes := max(step.From-step.To, step.To-step.From); lanes%2 == 0 && widthOf(step.Label) < room/lanes {
		middle = from + (to-from)/(2*lanes)
	}
	y = drawLines(c, "label", wrap(step.Label, room, 3), middle, y+2) + 7
	drawArrow(c, "arrow", from, to, y, step.Lost && step.Reply == "")
	if step.Reply != "" {
		y = drawLines(c, "reply", wrap(step.Reply, room, 2), middle, y) + 6
		drawArrow(c, "arrow back", to, from, y, step.Lost)
	}
	return y + 9
}

func drawArrow(c *canvas, class string, from, to, y int, lost bool) {
	direction := cmp.Compare(to, from)
	c.put(`<g class="%s">`, class)
	if lost {
		to -= 18 * direction
		c.put(`<path class="line" d="M%d %dH%d"/><path class="cross" d="M%d %dl10 10m0 -10l-10 10"/>`, from, y, to, to-5, y-5)
	} else {
		c.put(`<path class="line" d="M%d %dH%d"/>`, from, y, to-6*direction)
		c.head(to, y, direction)
	}
	c.WriteString("</g>")
}

func (s Sequence) drawNote(c *canvas, step Step, y int) int {
	lines := wrap(step.Label, max(s.Width/2, 220), 3)
	width, height := widthOf(lines...)+24, len(lines)*lineHeight+8
	left := max(4, min(s.x(step.From)-width/2, s.Width-width-4))
	c.put(`<rect class="note" x="%d" y="%d" width="%d" height="%d" rx="12"/>`, left, y+4, width, height)
	drawLines(c, "noted", lines, left+width/2, y+4)
	return y + height + 8
}

// drawLines returns the last baseline.
func drawLines(c *canvas, class string, lines []string, x, y int) int {
	for _, line := range lines {
		y += lineHeight
		c.put(`<text class="%s" x="%d" y="%d">%s</text>`, class, x, y, line)
	}
	return y
}
