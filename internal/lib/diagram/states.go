package diagram

import (
	"html/template"
	"slices"
)

// States is a state machine, drawn from left to right, with the path taken.
type States struct {
	Title   string // for screen readers
	Moves   []Move // the first one leaves the first state
	Current string // empty if the machine has not started
	Tone    Tone   // of the current state
}

// Move is one allowed transition.
type Move struct {
	From, To string
	When     string // shown on hovering
	Taken    bool
}

const stateHeight = 28

// SVG draws the diagram.
func (s States) SVG() template.HTML {
	var c canvas
	l := layOut(s.Moves)
	// The path taken goes on top.
	for _, taken := range []bool{false, true} {
		for _, e := range l.edges {
			if e.Taken == taken {
				drawEdge(&c, e)
			}
		}
	}
	for _, n := range slices.Concat(l.columns...) {
		if n.state != "" {
			s.drawState(&c, n)
		}
	}
	return c.svg("states", s.Title, l.width, l.height)
}

func (s States) drawState(c *canvas, n *node) {
	class, remark := "", ""
	if n.state == s.Current {
		class, remark = "current "+string(s.Tone), " (now)"
	} else if slices.ContainsFunc(s.Moves, func(m Move) bool { return m.Taken && (m.From == n.state || m.To == n.state) }) {
		class, remark = "visited", " (earlier)"
	}
	c.put(`<g class="state %s"><title>%s%s</title><rect x="%d" y="%d" width="%d" height="%d" rx="14"/><text x="%d" y="%d">%[2]s</text></g>`,
		class, n.state, remark, n.x, n.y-stateHeight/2, n.width, stateHeight, n.x+n.width/2, n.y+4)
}

func drawEdge(c *canvas, e edge) {
	class := "move"
	if e.Taken {
		class += " taken"
	}
	c.put(`<g class="%s"><title>%s → %s: %s</title>`, class, e.From, e.To, e.When)
	defer c.WriteString("</g>")
	first, last := e.nodes[0], e.nodes[len(e.nodes)-1]
	if first == last {
		x, y := first.x+first.width/2, first.y-stateHeight/2
		c.put(`<path class="line" d="M%d %dc0 -16 20 -16 20 -5"/><path class="head" d="M%d %dl-4 -7h8z"/>`, x-10, y, x+10, y)
		return
	}
	// A move back runs a little lower, beside the move that it undoes.
	x, drop, tail, tip := first.x+first.width, 0, 0, 7
	if e.backwards {
		drop, tail, tip = 9, 7, 0
		c.head(x-2, first.y+drop, -1)
	} else {
		c.head(last.x, last.y, 1)
	}
	c.put(`<path class="line" d="M%d %d`, x+tail-drop/4, first.y+drop)
	for i, n := range e.nodes[1:] {
		previous := e.nodes[i]
		middle := (previous.x + previous.width + n.x) / 2
		if n == last {
			c.put(`C%d %d %d %d %d %d`, middle, previous.y+drop, middle-tip, n.y+drop, n.x-tip+drop/4, n.y+drop)
		} else {
			c.put(`C%d %d %d %d %d %dh%d`, middle, previous.y+drop, middle, n.y+drop, n.x, n.y+drop, n.width)
		}
	}
	c.WriteString(`"/>`)
}
