add_library(certus_solver STATIC)
certus_add_sources(certus_solver)
set_source_files_properties(base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS CERTUS_VERSION="${PROJECT_VERSION}")
target_link_libraries(certus_solver
  PUBLIC absl::flat_hash_map absl::flat_hash_set absl::inlined_vector fmt::fmt TBB::tbb
         Threads::Threads
  PRIVATE BZip2::BZip2 LibLZMA::LibLZMA SQLite::SQLite3 PostgreSQL::PostgreSQL EXPAT::EXPAT ZLIB::ZLIB
          certus_deps::cadical certus_deps::utf8proc certus_deps::pg_query certus_deps::gmp
          certus_deps::simdjson certus_deps::zip certus_deps::zstd)
