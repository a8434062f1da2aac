// The size of a term in a reduction graph, in pixels, for both the layout and the drawing.

export const TERM_HEIGHT = 30;
export const LETTER_WIDTH = 7.8;
