#include "solver/sources/workbook/package.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <filesystem>

#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"

namespace certus {

Package::Package(Bytes archive, std::string place)
    : archive_(std::move(archive)), place_(std::move(place)), handle_(nullptr, zip_discard) {
  zip_source_t* const source =
      zip_source_buffer_create(archive_.data(), archive_.size(), 0, nullptr);
  if (source != nullptr) handle_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (!handle_) {
    zip_source_free(source);
    fail_as_damaged("its list of contents is unreadable");
  }
  // `read_part` holds each part to the size that it states.
  std::size_t allowance =
      std::max(free_decompressed_bytes, archive_.size() * max_compression_ratio);
  for (zip_int64_t i = 0; i < zip_get_num_entries(handle_.get(), 0); ++i) {
    zip_stat_t entry{};
    if (zip_stat_index(handle_.get(), i, 0, &entry) != 0) continue;
    if (entry.size > allowance) {
      throw InputError(place_, 0,
                       fmt::format("it unpacks to more than {} MB and {} times its size",
                                   free_decompressed_bytes >> 20, max_compression_ratio));
    }
    allowance -= entry.size;
  }
}

bool Package::has_part(const std::string& part) const {
  return zip_name_locate(handle_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Package::read_part(const std::string& part, const XmlHandlers& handlers,
                        const Budget& budget) const {
  zip_stat_t entry{};
  if (zip_stat(handle_.get(), part.c_str(), ZIP_FL_NOCASE, &entry) != 0) {
    fail_as_damaged(part + " is missing");
  }
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(handle_.get(), entry.index, 0), zip_fclose);
  if (!file) fail_as_damaged(part + ": " + zip_strerror(handle_.get()));
  std::size_t unpacked = 0;
  const auto unpack = [&](std::span<char> buffer) {
    budget.check();
    budget.report("reading the workbook", unpacked, entry.size);
    const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size());
    if (count < 0) fail_as_damaged(part + ": " + zip_file_strerror(file.get()));
    unpacked += count;
    if (unpacked > entry.size) fail_as_damaged(part + " is larger than it claims");
    return static_cast<std::size_t>(count);
  };
  read_xml(unpack, handlers, fmt::format("{}, part {}", place_, printable(part)));
}

std::vector<Package::Relationship> Package::relationships(const std::string& part,
                                                          const Budget& budget) const {
  const std::filesystem::path path(part);
  const std::string list = path.parent_path() / "_rels" / (path.filename().string() + ".rels");
  std::vector<Relationship> found;
  const auto add = [&](const XmlTag& tag) {
    if (tag.name != "Relationship" || tag.attribute("TargetMode") == "External") return;
    const std::string_view type = tag.attribute("Type").value_or("");
    // A target is relative to the part's folder, unless it starts with a slash.
    const auto target = "/" / path.parent_path() / tag.attribute("Target").value_or("");
    found.push_back({std::string(tag.attribute("Id").value_or("")),
                     std::string(type.substr(type.rfind('/') + 1)),
                     target.lexically_normal().relative_path()});
    budget.check_memory(2 * found.size() * sizeof(Relationship), place_);
  };
  if (has_part(list)) read_part(list, {add}, budget);
  return found;
}

void Package::fail_as_damaged(const std::string& detail) const {
  throw InputError(place_, 0, "the workbook is damaged or cut short: " + printable(detail));
}

}  // namespace certus
