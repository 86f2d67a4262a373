"""The Learn page: an article in six parts, each with a figure to play with."""

from __future__ import annotations

import streamlit as st

from psnl.evaluation import hiding, lesson
from psnl.ui import shell
from psnl.ui.learn import figures

_WIDTH = 720
_CONTENTS = {
    "holes": "The matrix",
    "admm": "The solver",
    "zeros": "Unknown is not zero",
    "search": "Tuning",
    "whether": "How strong, or whether",
    "flattery": "Why hidden edges flatter",
}
_STYLE = """<style>
[class*="st-key-prose"] :is(p, li) { font-size: 1.13rem; line-height: 1.65; }
[class*="st-key-prose"] h2 { font-size: 1.7rem; padding-top: 2.6rem; }
[class*="st-key-prose"] .katex { font-size: 1.05em; }
[class*="st-key-prose"] .katex-display { overflow: auto hidden; }
.st-key-prose-opening [data-testid="stMarkdownContainer"] p { font-size: 1.35rem; }
[class*="st-key-prose"] [data-testid="stCaptionContainer"] p { font-size: 1rem; }
[class*="st-key-figure"] { padding-block: 0.8rem; }
</style>"""


def draw() -> None:
    st.html(_STYLE)
    _prose(
        "opening",
        "Most pairs in a network have never been measured. PSNL gives every node a few "
        "nonnegative numbers, and multiplies them to estimate the rest. Every figure here "
        "is really computed, on a network small enough to see whole.",
    ).caption(" · ".join(f"[{title}](#{key})" for key, title in _CONTENTS.items()))
    _holes()
    _admm()
    _zeros()
    _search()
    _whether()
    _flattery()


def _holes() -> None:
    known, _ = lesson.toy()
    pairs = known.n_nodes * (known.n_nodes - 1) // 2
    _prose(
        "holes",
        f"""
        Here are {known.n_nodes} nodes. Think of proteins, with a thick edge where the evidence of
        an interaction is strong. Of their {pairs} pairs, {known.n_edges} have been measured.
        Written as a table, the network is a symmetric matrix $Y$, and the other pairs are blanks.
        In a real network, more than nine cells in ten are blank.
        """,
        "1. A network is a matrix with holes",
    )
    with st.container(key="figure-holes"):
        figures.holes()


def _admm() -> None:
    _prose(
        "admm",
        r"""
        Give each node $m$ a row $a_m$ of $f$ numbers, and estimate a weight as the product of two
        rows: $y_{mn} \approx a_m \cdot a_n$. One row serves both ends of an edge, so the estimate
        is **symmetric**. No number may be below zero, so a column reads as **how much each node
        belongs to one group**. The rows are chosen to fit the known pairs $\Lambda$ alone:

        $$
        \begin{aligned}
        \min \tfrac12 \sum_{(m,n) \in \Lambda} \Big[ & (y_{mn} - x_m \cdot x_n)^2 \\[-1.2em]
        & + \lambda \left(\|x_m\|^2 + \|x_n\|^2\right) \Big] \\[0.3em]
        \text{with } & X = A,\ A \ge 0
        \end{aligned}
        $$

        Fitting and staying nonnegative are hard together and easy apart. So the solver, ADMM,
        keeps two copies. $X$ fits the edges and may go negative, $A$ is its nonnegative twin, and
        $W$ adds up their disagreement until they agree. It takes one column $d$ at a time through
        three equations. Press **Next equation** a few times, then **Play**. Watch the
        :orange[**outlined cells**]: we know their weights, but hold them out from the solver.
        """,
        "2. A few numbers for each node fill the holes",
    )
    with st.container(key="figure-admm", gap="xsmall"):
        figures.admm()
    _prose(
        "settings",
        r"""
        The sums run over the known partners $n$ of node $m$, and $\alpha_m$ is $\gamma$ times
        their number. Red cells are negative. Two things can go wrong, and each has a preset.

        - **Overfit.** With six numbers for each node there are more unknowns than edges. The error
          on known edges falls to nothing, and says nothing about the blanks. $\lambda$ is the cure.
        - **Diverge.** In (6a) all nodes move at once, each assuming that its partners stay put, so
          together they overshoot. The *proximal* term $\mu$, the P of PSNL, holds each number near
          its last value. A larger $\gamma$ damps the step too.
        """,
    )


def _zeros() -> None:
    _prose(
        "zeros",
        """
        Most matrix methods need a full matrix, and the tempting way to get one is to write zeros
        in the blanks. But a zero is a claim: *we measured this pair, and found nothing*. Drag the
        slider to make that claim about more and more blanks. The model believes it, and the
        held-out edges, the very ones that we hope to find, fade.
        """,
        "3. Unknown is not zero",
    )
    with st.container(key="figure-zeros"):
        figures.zeros()


def _search() -> None:
    _prose(
        "search",
        r"""
        Nobody should have to drag sliders for every new network. The tree-structured Parzen
        estimator, TPE, does it by trial. After a few random tries it sorts the trials into the
        **good** few and the **bad** rest, and draws a smooth density over each group. It draws
        candidates from the good density, and tries the one where good most outweighs bad.

        Here it looks for the $\lambda$ that cures the overfitted model above. Edges that steer a
        search are no longer a fair test of it, so a real run holds out a second set for the score.
        """,
        "4. The settings are found by search",
    )
    with st.container(key="figure-search"):
        figures.search()


def _whether() -> None:
    pairs = lesson.screening()
    _prose(
        "whether",
        f"""
        Leaving the blanks alone has a price. PSNL has only ever seen pairs that *are* edges, so it
        answers one question: **if this pair were an edge, how strong would it be?**

        We made a network of sixty nodes to show this. Its groups decide which edges exist, and its
        nodes' sizes decide how strong they are. We hid {pairs.hidden.sum()} edges among
        {len(pairs.hidden):,} blank pairs. PSNL estimates their weights well, with an RMSE of
        {pairs.psnl_rmse:.2f} against {pairs.mean_rmse:.2f} for the mean. Now use it to *find* them.
        """,
        "5. How strong is not whether",
    )
    with st.container(key="figure-whether"):
        figures.whether()
    _prose(
        "questions",
        """
        In real networks the two questions are related, but not the same. So the Predict page ranks
        pairs with a second model, which also reads the graph around them. A predicted weight is
        never a probability.
        """,
    )


def _flattery() -> None:
    _prose(
        "flattery",
        f"""
        To measure a ranking, we hide some known edges at random and count how many it finds again.
        But the edges that a database really lacks did not go missing at random. Many belong to
        proteins that **nobody has studied yet**.

        Here is a made-up network of {hiding.PROTEINS} proteins in
        {hiding.PROTEINS // hiding.COMPLEX_SIZE} complexes, drawn twice as a matrix. Each row and
        each column is a protein, so a complex is a block. Both copies lack the same number of
        edges. In each, we test the {hiding.TESTED} pairs that share the most partners.
        """,
        "6. Hidden edges flatter the list",
    )
    with st.container(key="figure-flattery"):
        figures.flattery()
    with _prose(
        "ending",
        """
        An edge that was hidden at random leaves its neighbours in place, and they point to the
        gap. A neglected protein lacks most of its edges at once, so little points to any of them.
        The top of that list fills instead with well-studied pairs that look certain, and that are
        absent because they really do not bind. Let more of the neglected proteins' edges be known,
        and the two kinds of gap grow alike.

        So read a hit rate on hidden edges as a way to compare rankings, and expect fewer hits in
        the lab. How many fewer depends on your network; this made-up one cannot say.
        """,
    ):
        with st.container(horizontal=True):
            shell.link("Predict", "Find missing edges")
            shell.link("Compare", "Compare PSNL with its rivals")
        st.caption(
            "The method and its equation numbers are from Zhong, Xie, Li and Luo, “Proximal "
            "Symmetric Non-negative Latent Factor Analysis”."
        )


def _prose(key: str, text: str, heading: str = "") -> st.delta_generator.DeltaGenerator:
    """A column of text at a width that reads well, in the middle of the page."""
    column = st.container(horizontal_alignment="center").container(key=f"prose-{key}", width=_WIDTH)
    if heading:
        column.header(heading, anchor=key)
    column.markdown(text)
    return column
