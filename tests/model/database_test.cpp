#include "solver/model/database.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "solver/base/parallel.hpp"
#include "solver/base/random.hpp"
#include "solver/model/grouping.hpp"
#include "solver/model/interning.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

using ElementRow = std::vector<ElementId>;

/// The definition, with no regard for speed.
std::vector<std::vector<ElementRow>> reference_blocks(const std::vector<ElementRow>& rows,
                                                      std::size_t key_length) {
  std::vector<std::vector<ElementRow>> blocks;
  std::map<ElementRow, std::size_t> by_key;
  std::set<ElementRow> seen;
  for (const ElementRow& row : rows) {
    if (!seen.insert(row).second) continue;
    const ElementRow key(row.begin(), row.begin() + key_length);
    const std::size_t block = std::ranges::count(key, null_element) > 0
                                  ? blocks.size()
                                  : by_key.emplace(key, blocks.size()).first->second;
    if (block == blocks.size()) blocks.emplace_back();
    blocks[block].push_back(row);
  }
  return blocks;
}

/// Texts of every length around that of a word, some with a NUL or a high byte at either end.
std::string text_near_word_size(Random& random, std::size_t domain) {
  const std::array<std::string, 4> edges{"", "", std::string(1, '\0'), "\xe9"};
  std::string text = random.pick(edges);
  if (random.chance(0.9)) text += std::to_string(random.below(domain));
  text.append(random.chance(0.01) ? 200 : random.below(9), 'x');
  return text + random.pick(edges);
}

}  // namespace

TEST_CASE("a database groups rows by key and drops repeated ones", "[model]") {
  DatabaseBuilder builder(Query{.relations = {{.name = "R", .arity = 2, .key_length = 1}}});
  const ElementId a = builder.element("a");
  const ElementId b = builder.element("b");
  for (const auto& row : {std::array{a, a}, {b, a}, {a, b}, {a, a}}) builder.add({}, row);
  const Database database = std::move(builder).build();
  CHECK(database.fact_count() == 3);
  CHECK(database.blocks().block_count() == 2);
  CHECK(database.blocks().conflicting_count() == 1);
  CHECK(database.values(FactId{1})[1] == b);
}

TEST_CASE("blocks and their order agree with the definition", "[model]") {
  Random random(1);
  for (int round = 0; round < 1500; ++round) {
    const std::size_t arity = random.below(5);
    const std::size_t key_length = random.below(arity + 1);
    DatabaseBuilder builder(Query{.relations = {{"R", arity, key_length}}});
    // Many unused elements turn off the array that is indexed by element.
    const std::size_t domain = random.between(1, round % 3 == 0 ? 4 : 40);
    for (std::size_t i = 0; i < (round % 10 == 0 ? 4000 : domain); ++i)
      builder.element(std::to_string(i));
    std::vector<ElementRow> rows(random.below(round % 2 == 0 ? 8 : 120), ElementRow(arity));
    for (ElementRow& row : rows) {
      for (ElementId& value : row) value = to_id<ElementId>(random.below(domain + 1));
    }
    if (round % 7 == 0) std::ranges::sort(rows);
    for (const ElementRow& row : rows) builder.add({}, row);
    const Database database = std::move(builder).build();

    std::vector<std::vector<ElementRow>> blocks;
    for (const BlockId block : database.blocks().ids()) {
      auto& facts = blocks.emplace_back();
      for (const FactId fact : database.blocks().facts(block)) {
        facts.emplace_back(database.values(fact).begin(), database.values(fact).end());
      }
    }
    REQUIRE((blocks == reference_blocks(rows, key_length)));
  }
}

TEST_CASE("a dictionary numbers texts as they first occur", "[model]") {
  Random random(2);
  Dictionary dictionary;
  std::map<std::string, ElementId> reference;
  for (int i = 0; i < 5000; ++i) {
    const std::string text = text_near_word_size(random, 50);
    REQUIRE(dictionary.find(text).has_value() == reference.contains(text));
    const auto next = to_id<ElementId>(reference.size() + 1);
    REQUIRE(dictionary.intern(text) == reference.emplace(text, next).first->second);
  }
  for (const auto& [text, element] : reference) REQUIRE(dictionary.text(element) == text);
  CHECK(dictionary.text(null_element).empty());
}

TEST_CASE("interning in batches gives the ids of interning one by one", "[model]") {
  for (const std::size_t cells : {0, 50, 60'000}) {
    Random random(cells);
    Dictionary reference;
    IdVector<RelationId, ElementRow> expected(2);
    std::vector<CellBatch> batches;
    for (std::size_t done = 0; done < cells;) {
      const auto relation = to_id<RelationId>(random.below(2));
      CellCollector collector(relation);
      for (std::size_t left = random.below(cells / 5); left > 0; --left, ++done) {
        const std::string text = text_near_word_size(random, cells / 20);
        const bool is_null = random.chance(0.01);
        is_null ? collector.add_null() : collector.add(text);
        collector.end_row();
        expected[relation].push_back(is_null ? null_element : reference.intern(text));
      }
      batches.push_back(collector.take_batch());
    }
    const InternedRows interned = intern_batches(std::move(batches), 2, {});
    for (const RelationId relation : expected.ids()) {
      CHECK((interned.rows[relation].cells == expected[relation]));
      CHECK(interned.rows[relation].count == expected[relation].size());
    }
    REQUIRE(interned.dictionary->size() == reference.size());
    // The first look-ups scan, and later ones race to build the index.
    std::vector<char> found(reference.size() - 1);
    parallel_for(found.size(), [&](std::size_t i) {
      const auto element = to_id<ElementId>(i + 1);
      found[i] = interned.dictionary->find(reference.text(element)) == element ? 1 : 0;
    });
    CHECK(std::ranges::count(found, 0) == 0);
    CHECK_FALSE(interned.dictionary->find("absent"));
  }
}

TEST_CASE("grouping in partitions gives the same blocks, and tells where each row went",
          "[model]") {
  const Signature signature{"R", 3, 2};
  Random random(5);
  Rows rows{.count = 150'000};
  for (std::size_t i = 0; i < rows.count; ++i) {
    for (const std::size_t bound : {30'000, 5, 3})
      rows.cells.push_back(to_id<ElementId>(random.below(bound)));
  }
  Rows plain = rows;
  Rows partitioned = rows;
  std::vector<std::uint32_t> facts;
  const auto sizes = group_into_blocks(plain, signature, 30'000);
  CHECK((group_into_blocks(partitioned, signature, 30'000,
                           {.ids_follow_rows = false, .facts_of_rows = &facts}) == sizes));
  CHECK((partitioned.cells == plain.cells));
  ElementRow followed;
  for (const std::uint32_t fact : facts) {
    for (std::size_t i = 0; i < 3; ++i)
      followed.push_back(plain.cells.at(3 * std::size_t{fact} + i));
  }
  CHECK((followed == rows.cells));
}

TEST_CASE("a dense text reads back, and takes only its own alphabet", "[model]") {
  for (const std::size_t length : {9, 10}) {
    for (std::size_t place = 0; place < length; ++place) {
      for (int byte = 0; byte < 256; ++byte) {
        std::string text(length, '0');
        text[place] = static_cast<char>(byte);
        const auto word = pack_densely(text);
        REQUIRE(word.has_value() == (dense_alphabet.find(text[place]) != std::string_view::npos));
        if (!word) continue;
        std::string page;
        append_dense(page, *word);
        const char* next = page.data();
        REQUIRE(take_counted(next) == text);
      }
    }
  }
  CHECK_FALSE(pack_densely("01234567890"));
}

TEST_CASE("long texts with one hash stay distinct", "[model]") {
  CellCollector collector({});
  const std::vector<std::string> texts{"a long text", "another long one", "a long text",
                                       "a third long one", "another long one"};
  for (const std::string& text : texts) collector.add_long(text, UINT64_MAX);
  std::vector<CellBatch> batches;
  batches.push_back(collector.take_batch());
  const InternedRows interned = intern_batches(std::move(batches), 1, {});
  CHECK(interned.dictionary->size() == 4);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    CHECK(interned.dictionary->text(interned.rows.front().cells[i]) == texts[i]);
  }
}

}  // namespace certus::test
