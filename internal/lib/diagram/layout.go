package diagram

import "slices"

// node is a state, or the place where a move passes through a column.
type node struct {
	state               string
	column, x, y, width int
}

// edge is a move with the nodes that it joins, from left to right.
type edge struct {
	Move
	nodes     []*node
	backwards bool
}

type layout struct {
	columns       [][]*node
	edges         []edge
	width, height int
}

func layOut(moves []Move) *layout {
	l, columns, nodes := &layout{}, columnsOf(moves), map[string]*node{}
	stateNode := func(state string) *node {
		if nodes[state] == nil {
			nodes[state] = l.add(state, columns[state])
		}
		return nodes[state]
	}
	for _, m := range moves {
		left, right := stateNode(m.From), stateNode(m.To)
		e := edge{Move: m, backwards: right.column < left.column}
		if e.backwards {
			left, right = right, left
		}
		e.nodes = []*node{left}
		for column := left.column + 1; column < right.column; column++ {
			e.nodes = append(e.nodes, l.add("", column))
		}
		e.nodes = append(e.nodes, right)
		l.edges = append(l.edges, e)
	}
	l.untangle()
	return l
}

func (l *layout) add(state string, column int) *node {
	for len(l.columns) <= column {
		l.columns = append(l.columns, nil)
	}
	n := &node{state: state, column: column}
	l.columns[column] = append(l.columns[column], n)
	return n
}

// columnsOf puts each state to the right of all that lead to it, leaving out
// the moves that close a circle.
func columnsOf(moves []Move) map[string]int {
	var order []string // each state after those that it leads to
	seen := map[string]bool{}
	var visit func(state string)
	visit = func(state string) {
		if seen[state] {
			return
		}
		seen[state] = true
		for _, m := range moves {
			if m.From == state {
				visit(m.To)
			}
		}
		order = append(order, state)
	}
	for _, m := range moves {
		visit(m.From)
	}
	columns := map[string]int{}
	for i, state := range slices.Backward(order) {
		for _, m := range moves {
			if m.From == state && slices.Index(order, m.To) < i {
				columns[m.To] = max(columns[m.To], columns[state]+1)
			}
		}
	}
	return columns
}

// untangle swaps nodes within their columns for as long as that helps.
func (l *layout) untangle() {
	best := l.place()
	for improved := true; improved; {
		improved = false
		for _, column := range l.columns {
			for i := range column {
				for j := range i {
					column[i], column[j] = column[j], column[i]
					if cost := l.place(); cost < best {
						best, improved = cost, true
					} else {
						column[i], column[j] = column[j], column[i]
					}
				}
			}
		}
	}
	l.place()
}

// place gives the nodes their positions, and returns how untidy the result is.
func (l *layout) place() int {
	const gap, margin = 46, 3
	rowHeight := func(n *node) int {
		if n.state == "" {
			return 14
		}
		return stateHeight + 14
	}
	heights, x := make([]int, len(l.columns)), margin
	for i, column := range l.columns {
		for _, n := range column {
			heights[i] += rowHeight(n)
		}
		l.height = max(l.height, heights[i]+2*margin+8)
	}
	for i, column := range l.columns {
		width, y := 0, (l.height-heights[i])/2
		for _, n := range column {
			width = max(width, widthOf(n.state)+26)
		}
		for _, n := range column {
			n.x, n.y, n.width = x, y+rowHeight(n)/2, width
			y += rowHeight(n)
		}
		x += width + gap
	}
	l.width = max(x-gap+margin, 0)
	return l.untidiness()
}

// untidiness counts crossings first, and then how far the lines climb.
func (l *layout) untidiness() (cost int) {
	var earlier [][2]*node
	for _, e := range l.edges {
		for i, to := range e.nodes[1:] {
			from := e.nodes[i]
			cost += max(from.y-to.y, to.y-from.y)
			for _, other := range earlier {
				if other[0].column == from.column && (other[0].y-from.y)*(other[1].y-to.y) < 0 {
					cost += 1000
				}
			}
			earlier = append(earlier, [2]*node{from, to})
		}
	}
	return cost
}
