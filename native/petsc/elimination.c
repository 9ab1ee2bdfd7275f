/* Minimum degree. The dofs of one edge, face or cell have the same columns, and count as one block. Few blocks remain,
 * so the graph is kept as a matrix of bits. */
#include "elimination.h"

#include <stdlib.h>

enum {
    word_bits = 64
};

typedef struct {
    uint64_t key;
    int32_t place;
} keyed_row;

typedef struct {
    int32_t start, size; /* among the sorted rows */
    int32_t reach;       /* the rows of this block and its neighbours */
    int32_t step;        /* that of its first row, or -1 while it is not eliminated */
} block;

typedef struct {
    keyed_row *rows;
    int32_t *block_of; /* by place */
    block *blocks;
    int32_t count, words;
    uint64_t *bits;      /* each block's neighbours, and itself */
    int32_t *pivots;     /* the first block of each supernode */
    int32_t *neighbours; /* of one block */
    keyed_row *sorted;   /* those, by step */
} graph;

static uint64_t mix(uint64_t bits)
{
    bits = (bits + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9U;
    return bits ^ bits >> 29;
}

static int lowest_bit(uint64_t word)
{
#ifdef __GNUC__
    return __builtin_ctzll(word);
#else
    int bit = 0;
    while (!(word >> bit & 1)) {
        bit++;
    }
    return bit;
#endif
}

static int by_key(const void *first, const void *second)
{
    const keyed_row *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->place - b->place;
}

static uint64_t *bits_of(const graph *g, int32_t b)
{
    return g->bits + (size_t)b * g->words;
}

static void find_blocks(const submatrix *matrix, graph *g)
{
    for (int32_t i = 0; i < matrix->size; i++) {
        uint64_t key = 0;
        for (PetscInt k = matrix->row_starts[matrix->rows[i]]; k < matrix->row_starts[matrix->rows[i] + 1]; k++) {
            int32_t place = matrix->places[matrix->columns[k]];
            key += place < 0 ? 0 : mix(place);
        }
        g->rows[i] = (keyed_row){key, i};
    }
    qsort(g->rows, matrix->size, sizeof *g->rows, by_key);
    for (int32_t i = 0; i < matrix->size; i++) {
        if (i == 0 || g->rows[i].key != g->rows[i - 1].key) {
            g->blocks[g->count++] = (block){.start = i, .step = -1};
        }
        g->blocks[g->count - 1].size++;
        g->block_of[g->rows[i].place] = g->count - 1;
    }
    g->words = g->count / word_bits + 1;
}

/* Adds some neighbours, given as one word of bits, to a block. */
static void join(graph *g, int32_t b, int32_t word, uint64_t bits)
{
    uint64_t fresh = bits & ~bits_of(g, b)[word];
    bits_of(g, b)[word] |= fresh;
    for (; fresh; fresh &= fresh - 1) {
        g->blocks[b].reach += g->blocks[word * word_bits + lowest_bit(fresh)].size;
    }
}

static void connect_blocks(const submatrix *matrix, graph *g)
{
    for (int32_t b = 0; b < g->count; b++) {
        int32_t row = matrix->rows[g->rows[g->blocks[b].start].place];
        for (PetscInt k = matrix->row_starts[row]; k < matrix->row_starts[row + 1]; k++) {
            int32_t place = matrix->places[matrix->columns[k]];
            if (place >= 0) {
                join(g, b, g->block_of[place] / word_bits, (uint64_t)1 << g->block_of[place] % word_bits);
            }
        }
    }
}

static int32_t list_neighbours(graph *g, int32_t b)
{
    int32_t count = 0;
    for (int32_t word = 0; word < g->words; word++) {
        for (uint64_t bits = bits_of(g, b)[word]; bits; bits &= bits - 1) {
            g->neighbours[count++] = word * word_bits + lowest_bit(bits);
        }
    }
    return count;
}

static int32_t choose_pivot(const graph *g)
{
    int32_t pivot = 0, least = INT32_MAX;
    for (int32_t b = 0; b < g->count; b++) {
        if (g->blocks[b].step < 0 && g->blocks[b].reach - g->blocks[b].size < least) {
            pivot = b;
            least = g->blocks[b].reach - g->blocks[b].size;
        }
    }
    return pivot;
}

/* Eliminates the pivot, and each neighbour that has no other neighbours. The pivot's bits are left as the blocks below
 * that supernode. Returns the next step. */
static int32_t eliminate(graph *g, int32_t pivot, int32_t step, int32_t *order)
{
    int32_t count = list_neighbours(g, pivot), reach = g->blocks[pivot].reach;
    for (int32_t i = 0; i < count; i++) {
        for (int32_t word = 0; word < g->words; word++) {
            join(g, g->neighbours[i], word, bits_of(g, pivot)[word]);
        }
    }

    int32_t first_step = step;
    for (int32_t i = 0; i < count; i++) {
        int32_t b = g->neighbours[i];
        if (g->blocks[b].reach == reach) {
            g->blocks[b].step = step;
            for (int32_t row = 0; row < g->blocks[b].size; row++) {
                order[step++] = g->rows[g->blocks[b].start + row].place;
            }
            for (int32_t j = 0; j < count; j++) {
                bits_of(g, g->neighbours[j])[b / word_bits] &= ~((uint64_t)1 << b % word_bits);
            }
        }
    }
    for (int32_t i = 0; i < count; i++) {
        g->blocks[g->neighbours[i]].reach -= step - first_step;
    }
    return step;
}

static void list_rows_below(graph *g, elimination *plan)
{
    int32_t *next = plan->below;
    for (int32_t k = 0; k < plan->supernodes; k++) {
        int32_t count = list_neighbours(g, g->pivots[k]);
        for (int32_t i = 0; i < count; i++) {
            g->sorted[i] = (keyed_row){g->blocks[g->neighbours[i]].step, g->neighbours[i]};
        }
        qsort(g->sorted, count, sizeof *g->sorted, by_key);
        for (int32_t i = 0; i < count; i++) {
            const block *below = &g->blocks[g->sorted[i].place];
            for (int32_t row = 0; row < below->size; row++) {
                *next++ = below->step + row;
            }
        }
    }
}

static PetscErrorCode plan_on(const submatrix *matrix, graph *g, elimination *plan)
{
    int32_t size = matrix->size;
    PetscCall(PetscMalloc6(size, &g->rows, size, &g->block_of, size, &g->blocks, size, &g->pivots, size, &g->neighbours,
                           size, &g->sorted));
    find_blocks(matrix, g);
    PetscCall(PetscCalloc1((size_t)g->count * g->words, &g->bits));
    connect_blocks(matrix, g);

    PetscCall(PetscCalloc3(size, &plan->order, g->count + 1, &plan->first, g->count + 1, &plan->starts));
    for (int32_t k = 0; plan->first[k] < size; k++) {
        g->pivots[k] = choose_pivot(g);
        plan->first[k + 1] = eliminate(g, g->pivots[k], plan->first[k], plan->order);
        plan->starts[k + 1] = plan->starts[k] + g->blocks[g->pivots[k]].reach;
        plan->supernodes++;
    }
    PetscCall(PetscMalloc1(plan->starts[plan->supernodes] + 1, &plan->below));
    list_rows_below(g, plan);
    return 0;
}

PetscErrorCode plan_elimination(const submatrix *matrix, elimination *plan)
{
    graph g = {0};
    PetscErrorCode error = plan_on(matrix, &g, plan);
    PetscCall(PetscFree6(g.rows, g.block_of, g.blocks, g.pivots, g.neighbours, g.sorted));
    PetscCall(PetscFree(g.bits));
    return error;
}

void free_elimination(elimination *plan)
{
    (void)PetscFree3(plan->order, plan->first, plan->starts);
    (void)PetscFree(plan->below);
}
