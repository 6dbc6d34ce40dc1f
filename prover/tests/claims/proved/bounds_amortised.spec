// Stacks and queues, whose dear turns are paid for by the cheap ones before.
// Each spec only calls its candidate, so that the bound is all there is to prove.

fn peaks(xs: List<Int>) -> List<Int> {
    fold(xs, [], |kept, x| [x, ..drop_while(kept, |y| y < x)])
}

fn settle(stack: List<(Int, Int)>, price: Int, span: Int) -> (Int, List<(Int, Int)>) {
    match stack {
        [(p, s), ..below] if p <= price => settle(below, price, span + s),
        _ => (span, stack),
    }
}

fn spans_from(prices: List<Int>, stack: List<(Int, Int)>) -> List<Int> {
    match prices {
        [] => [],
        [p, ..later] => {
            let (span, left) = settle(stack, p, 1);
            [span, ..spans_from(later, [(p, span), ..left])]
        }
    }
}

fn spans(prices: List<Int>) -> List<Int> {
    spans_from(prices, [])
}

type Line = Line(List<Int>, List<Int>)

fn served(line: Line) -> Line {
    match line {
        Line([_, ..front], back) => Line(front, back),
        Line([], back) => match reverse(back) {
            [] => Line([], []),
            [_, ..front] => Line(front, []),
        },
    }
}

fn joined(line: Line, x: Int) -> Line {
    let Line(front, back) = line;
    Line(front, [x, ..back])
}

fn waiting(events: List<Int>) -> Line {
    fold(events, Line([], []), |line, e| if e < 0 { served(line) } else { joined(line, e) })
}

fn visible(heights: List<Int>) -> Int {
    let mut stack: List<Int> = [];
    let mut seen = 0;
    for h in heights {
        while match stack {
            [top, ..] => top <= h,
            [] => false,
        } {
            stack = match stack {
                [_, ..below] => below,
                [] => [],
            };
            seen = seen + 1;
        }
        stack = [h, ..stack];
    }
    seen
}

spec peaks_spec(xs: List<Int>) -> List<Int> {
    peaks(xs)
}

candidate peaks for peaks_spec within len(xs);

spec spans_spec(prices: List<Int>) -> List<Int> {
    spans(prices)
}

candidate spans for spans_spec within len(prices);

spec waiting_spec(events: List<Int>) -> Line {
    waiting(events)
}

candidate waiting for waiting_spec within len(events);

spec visible_spec(heights: List<Int>) -> Int {
    visible(heights)
}

candidate visible for visible_spec within len(heights);

fn skip(ys: List<Int>, x: Int, c: Int) -> (List<Int>, Int) {
    match ys {
        [y, ..r] if y < x => skip(r, x, c + 1),
        _ => (ys, c),
    }
}

fn below(xs: List<Int>, ys: List<Int>, c: Int) -> Int {
    match xs {
        [] => 0,
        [x, ..r] => {
            let (ys, c) = skip(ys, x, c);
            c + below(r, ys, c)
        }
    }
}

fn two(xs: List<Int>, ys: List<Int>) -> Int {
    below(xs, ys, 0)
}

fn runs(xs: List<Int>) -> Int {
    match xs {
        [] => 0,
        [x, ..r] => 1 + runs(drop_while(r, |y| y == x)),
    }
}

spec two_spec(xs: List<Int>, ys: List<Int>) -> Int {
    two(xs, ys)
}

candidate two for two_spec within len(xs) + len(ys);

spec runs_spec(xs: List<Int>) -> Int {
    runs(xs)
}

candidate runs for runs_spec within len(xs);
